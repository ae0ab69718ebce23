import './tags';

export { defineElements } from './define';
export { errorText, type Texts } from './texts/texts';
