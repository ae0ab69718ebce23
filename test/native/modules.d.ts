// For the listings of the docs, which are checked without this folder's install. typed-app.ts makes the same calls
// with the modules' own types.
declare module 'react-native-passkeys';
declare module 'react-native-passkey';
