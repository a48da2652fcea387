// Runs before anything is installed, and on any Node, so it cannot use the semver package or new syntax.

/** Says why this Node will not do, or returns `undefined`. `range` joins terms such as `^22.12` and `>=24` with `||`. */
export function nodeVersionProblem(version, range) {
  const terms = range.split('||').map((term) => ({ isOpen: term.includes('>='), least: term.replace(/[\s^>=]/g, '') }));

  const admits = ({ isOpen, least }) =>
    version.localeCompare(least, 'en', { numeric: true }) >= 0 && (isOpen || parseInt(version) === parseInt(least));
  if (terms.some(admits)) return undefined;

  const wanted = terms.map(({ isOpen, least }) => (isOpen ? `or ${least} and later` : `${least}+`)).join(', ');

  return `Valija needs Node.js ${wanted}, and this is ${version}. See https://nodejs.org.`;
}
