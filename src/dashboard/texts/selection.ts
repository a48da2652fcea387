import { counting, say } from './say.js';

export const selecting = {
  select: say('Select', 'Seleccionar'),
  selectOne: (name: string) => say(`Select ${name}`, `Seleccionar ${name}`),
  selected: counting(['# selected', '# selected'], ['# seleccionado', '# seleccionados']),
  clear: say('Clear the selection', 'Quitar la selección'),
  rows: say('Selected', 'Selección'),
  outcomes: say('Outcomes', 'Resultados'),
  done: counting(['# done', '# done'], ['# hecho', '# hechos']),
  failed: counting(['# failed', '# failed'], ['# con error', '# con error']),
  failure: say('Failed', 'Error'),
};
