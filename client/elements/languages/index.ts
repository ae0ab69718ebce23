export { en } from '../texts/english';
export { ar } from './arabic';
export { fr } from './french';
export { de } from './german';
export { ja } from './japanese';
export { es } from './spanish';
