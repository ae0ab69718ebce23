import type { AllTexts } from '../texts/texts';

/** German, with "Sie". It is model-translated, and no native speaker has checked it. */
export const de: AllTexts = {
  lang: 'de',
  dir: 'ltr',

  // <passkey-sign-in>
  signInTitle: 'Anmelden',
  signInIntro:
    'Verwenden Sie Fingerabdruck, Gesichtserkennung, Displaysperre oder einen Sicherheitsschlüssel.',
  signIn: 'Mit Passkey anmelden',
  username: 'Benutzername',
  email: 'E-Mail-Adresse',
  usernameHint: 'Sie können das Feld leer lassen und einen Passkey auswählen.',
  signUpTitle: 'Konto erstellen',
  signUpIntro:
    'Mit einem Passkey melden Sie sich per Fingerabdruck, Gesichtserkennung oder Displaysperre an, ganz ohne Passwort.',
  enrolTitle: 'Passkey einrichten',
  enrolIntro: 'Ab jetzt melden Sie sich per Fingerabdruck, Gesichtserkennung oder Displaysperre an.',
  secondFactorIntro: 'Schließen Sie die Anmeldung mit Ihrem Passkey oder Sicherheitsschlüssel ab.',
  signedInTitle: 'Sie sind angemeldet',
  signedInIntro: 'Willkommen, {name}.',
  unsupportedTitle: 'Passkeys funktionieren hier nicht',
  toSignUp: 'Konto erstellen',
  toSignIn: 'Zur Anmeldung',
  toRecovery: 'Passkey verloren?',
  or: 'oder',

  // <passkey-manager>
  passkeysTitle: 'Ihre Passkeys',
  inviteTitle: 'Ohne Passwort anmelden',
  inviteIntro:
    'Ein Passkey ist schneller als ein Passwort, und gefälschte Websites können ihn nicht stehlen.',
  passkey: 'Passkey',
  securityKey: 'Sicherheitsschlüssel',
  onYourDevices: 'Auf Ihren Geräten',
  onOneDevice: 'Auf einem einzigen Gerät',
  onSecurityKey: 'Auf einem Sicherheitsschlüssel',
  created: 'Erstellt am {date}',
  lastUsed: 'Zuletzt verwendet am {date}',
  neverUsed: 'Noch nicht verwendet',
  rename: 'Umbenennen',
  renameLabel: 'Umbenennen: {name}',
  passkeyName: 'Name des Passkeys',
  save: 'Speichern',
  passkeyRenamed: 'Der Passkey wurde umbenannt.',
  remove: 'Entfernen',
  removeLabel: 'Entfernen: {name}',
  removeTitle: '{name} entfernen?',
  removeWarning:
    'Sie können sich damit nicht mehr anmelden. Alle Daten, die mit diesem Passkey verschlüsselt sind, gehen endgültig verloren.',
  removeConfirm: 'Passkey entfernen',
  passkeyRemoved: 'Der Passkey wurde entfernt. Falls ein Gerät ihn noch anbietet, löschen Sie ihn auch dort.',
  confirmIntro: 'Melden Sie sich zum Schutz Ihres Kontos vor dieser Änderung erneut an.',
  confirmWithoutPasskey:
    'Melden Sie sich zum Schutz Ihres Kontos erneut an und kehren Sie dann hierher zurück.',
  otherWay: 'Anders anmelden',
  sessionsTitle: 'Wo Sie angemeldet sind',
  browserOnSystem: '{browser} auf {system}',
  unknownBrowser: 'Browser oder App unbekannt',
  thisBrowser: 'Dieser Browser',
  signedInAt: 'Angemeldet am {date}',
  withPasskey: 'Passkey: {name}',
  withRemovedPasskey: 'Der verwendete Passkey wurde entfernt',
  signOut: 'Abmelden',
  signOutLabel: 'Abmelden: {name}',
  signOutOthers: 'Überall sonst abmelden',
  sessionEnded: 'Der Browser wurde abgemeldet.',
  otherSessionsEnded: 'Sie sind jetzt nur noch hier angemeldet.',
  loading: 'Wird geladen…',
  retry: 'Erneut versuchen',

  // <passkey-offer>
  offerTitle: 'Nächstes Mal schneller anmelden',
  offerPassword:
    'Erstellen Sie einen Passkey und verwenden Sie Fingerabdruck, Gesichtserkennung oder Displaysperre statt Ihres Passworts.',
  offerCrossDevice:
    'Erstellen Sie einen Passkey auf diesem Gerät. Dann brauchen Sie Ihr anderes Gerät hier nicht mehr zum Anmelden.',
  notNow: 'Jetzt nicht',
  offerDeclined: 'Sie können später in Ihren Kontoeinstellungen einen Passkey erstellen.',
  offerNotNeeded:
    'Auf diesem Gerät gibt es einen Passkey für Ihr Konto. Verwenden Sie ihn bei der nächsten Anmeldung.',

  // In several elements
  create: 'Passkey erstellen',
  usePasskey: 'Passkey verwenden',
  confirmTitle: 'Bestätigen Sie Ihre Identität',
  cancel: 'Abbrechen',
  followPrompt: 'Folgen Sie den Anweisungen auf Ihrem Gerät.',
  passkeyAdded: 'Ihr Passkey ist eingerichtet. Verwenden Sie ihn bei der nächsten Anmeldung.',
  about: 'Über Passkeys',
  whatQuestion: 'Was ist ein Passkey?',
  whatAnswer:
    'Ein digitaler Schlüssel, den Sie genauso entsperren wie Ihr Gerät. Fingerabdruck, Gesichtsdaten und PIN werden nie an diese Website gesendet.',
  whereQuestion: 'Wo wird er gespeichert?',
  whereAnswer:
    'In Ihrem Passwortmanager, der ihn auf Ihre anderen Geräte übertragen kann, oder auf einem Sicherheitsschlüssel.',

  errors: {
    cancelled: 'Es wurde kein Passkey verwendet. Sie können es jederzeit erneut versuchen.',
    no_passkey:
      'Auf diesem Gerät gibt es keinen Passkey für diese Website. Versuchen Sie es mit einem anderen Gerät oder melden Sie sich anders an.',
    already_registered:
      'Auf diesem Gerät gibt es bereits einen Passkey für Ihr Konto. Verwenden Sie für einen weiteren ein anderes Gerät oder einen Sicherheitsschlüssel.',
    unsupported:
      'Dieser Browser oder dieses Gerät kann hier keine Passkeys verwenden. Installieren Sie ein Update oder wechseln Sie den Browser oder das Gerät.',
    wrong_domain:
      'Für diese Webadresse sind keine Passkeys eingerichtet. Öffnen Sie die Website unter ihrer gewohnten Adresse.',
    prf_unavailable:
      'Dieser Passkey kann keine verschlüsselten Daten entsperren. Versuchen Sie es mit einem anderen Passkey oder Browser.',
    browser_error:
      'Ihr Browser konnte den Vorgang nicht abschließen. Laden Sie die Seite neu und versuchen Sie es erneut.',
    network_error:
      'Die Website ist nicht erreichbar. Prüfen Sie Ihre Verbindung und versuchen Sie es erneut.',
    server_error: 'Bei uns ist etwas schiefgelaufen. Versuchen Sie es gleich noch einmal.',
    cookie_unavailable:
      'Ihre Anmeldung konnte nicht gespeichert werden. Erlauben Sie Cookies für diese Website und versuchen Sie es erneut.',
    rate_limited: 'Es gab zu viele Versuche. Warten Sie eine Minute und versuchen Sie es dann erneut.',
    challenge_expired: 'Dieser Vorgang ist nicht mehr gültig. Versuchen Sie es erneut.',
    invalid_username: 'Geben Sie einen kurzen Namen ein. Tippen Sie ihn, statt ihn einzufügen.',
    invalid_name: 'Geben Sie einen kurzen Namen ein. Tippen Sie ihn, statt ihn einzufügen.',
    username_taken:
      'Es gibt bereits ein Konto mit diesem Namen. Wählen Sie einen anderen oder melden Sie sich an.',
    sign_up_refused:
      'Dieses Konto kann nicht erstellt werden. Prüfen Sie Ihre Eingabe oder bitten Sie den Betreiber der Website um eine Einladung.',
    invalid_signature:
      'Dieser Passkey hat nicht funktioniert. Prüfen Sie das Konto und versuchen Sie es erneut, oder verwenden Sie einen anderen Passkey.',
    user_not_verified:
      'Dafür ist ein Passkey nötig, der PIN, Fingerabdruck oder Gesichtserkennung verlangt. Versuchen Sie es mit einem solchen.',
    authenticator_not_allowed:
      'Diese Website akzeptiert diese Art von Passkey nicht. Versuchen Sie es mit einem anderen Gerät oder Sicherheitsschlüssel.',
    counter_regressed:
      'Dieser Passkey wurde möglicherweise kopiert. Melden Sie sich mit einem anderen an oder wenden Sie sich an den Support.',
    credential_unknown:
      'Dieser Passkey wurde aus dem Konto entfernt. Verwenden Sie einen anderen oder melden Sie sich auf andere Weise an.',
    passkey_unrecognized:
      'Diese Website kennt diesen Passkey nicht. Verwenden Sie einen anderen oder melden Sie sich auf andere Weise an.',
    passkey_stored: 'Ihr Passkey ist gespeichert. Melden Sie sich damit an.',
    passkey_too_new:
      'Dieser Passkey ist für diese Aktion noch zu neu. Verwenden Sie einen älteren oder versuchen Sie es später erneut.',
    credential_not_found:
      'Dieser Passkey gehört nicht zu Ihrem Konto. Verwenden Sie einen anderen oder erstellen Sie einen neuen.',
    credential_limit: 'Ihr Konto hat die Höchstzahl an Passkeys erreicht. Entfernen Sie zuerst einen.',
    last_credential: 'Dies ist Ihr einziger Passkey. Erstellen Sie einen weiteren, bevor Sie ihn entfernen.',
    session_not_found: 'Dieser Browser ist bereits abgemeldet. Sie müssen nichts weiter tun.',
    invalid_token: 'Dieser Link ist abgelaufen oder wurde bereits verwendet. Fordern Sie einen neuen an.',
    invalid_ticket:
      'Geben Sie zuerst Ihr Passwort ein und verwenden Sie dann innerhalb weniger Minuten Ihren Passkey.',
    not_signed_in: 'Sie sind abgemeldet. Melden Sie sich an, um fortzufahren.',
    reauthentication_required:
      'Melden Sie sich zuerst erneut an. Wenn Sie einen Passkey verwenden, wählen Sie einen, der PIN, Fingerabdruck oder Gesichtserkennung verlangt.',
    vetoed:
      'Das ist für Ihr Konto nicht erlaubt. Wenden Sie sich an den Support, wenn Sie das für einen Fehler halten.',
  },
};
