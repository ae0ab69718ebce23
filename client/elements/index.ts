import './tags';

export { defineElements, type ElementOptions } from './define';
export { errorText, type Texts } from './texts/texts';
