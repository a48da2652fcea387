const MARKS = { ok: 'ok     ', failed: 'FAILED ', skipped: 'skipped', warning: 'WARNING' };

interface ShownStep {
  step: string;
  outcome: keyof typeof MARKS;
  detail: string;
  advice: string | null;
}

/** The steps of a connection test or of the doctor, each with its outcome and its remedy. */
export function stepLines(steps: ShownStep[]): string[] {
  return steps.flatMap(({ step, outcome, detail, advice }) => [
    `  ${MARKS[outcome]}  ${step}`,
    `           ${detail}`,
    ...(advice === null ? [] : [`           → ${advice}`]),
  ]);
}
