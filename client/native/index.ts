export { fromExpoModule } from './expo-module';
export { fromPasskeyClass } from './passkey-class';
