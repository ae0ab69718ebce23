import type { AllTexts } from '../texts/texts';

/** Spanish, with "tú". It is model-translated, and no native speaker has checked it. */
export const es: AllTexts = {
  lang: 'es',
  dir: 'ltr',

  // <passkey-sign-in>
  signInTitle: 'Iniciar sesión',
  signInIntro: 'Usa tu huella, tu cara, el bloqueo de pantalla o una llave de seguridad.',
  signIn: 'Iniciar sesión con llave de acceso',
  username: 'Nombre de usuario',
  email: 'Correo electrónico',
  usernameHint: 'Puedes dejarlo en blanco y elegir una llave de acceso.',
  signUpTitle: 'Crear una cuenta',
  signUpIntro:
    'Con una llave de acceso inicias sesión con tu huella, tu cara o el bloqueo de pantalla. No necesitas contraseña.',
  enrolTitle: 'Configura tu llave de acceso',
  enrolIntro: 'A partir de ahora, iniciarás sesión con tu huella, tu cara o el bloqueo de pantalla.',
  secondFactorIntro: 'Usa tu llave de acceso o de seguridad para terminar de iniciar sesión.',
  signedInTitle: 'Has iniciado sesión',
  signedInIntro: 'Te damos la bienvenida, {name}.',
  unsupportedTitle: 'Las llaves de acceso no funcionan aquí',
  toSignUp: 'Crear una cuenta',
  toSignIn: 'Ya tengo una cuenta',
  toRecovery: '¿Has perdido tu llave de acceso?',
  or: 'o',

  // <passkey-manager>
  passkeysTitle: 'Tus llaves de acceso',
  inviteTitle: 'Inicia sesión sin contraseña',
  inviteIntro: 'Una llave de acceso es más rápida que una contraseña, y un sitio falso no puede robarla.',
  passkey: 'Llave de acceso',
  securityKey: 'Llave de seguridad',
  onYourDevices: 'En tus dispositivos',
  onOneDevice: 'En un solo dispositivo',
  onSecurityKey: 'En una llave de seguridad',
  created: 'Creada el {date}',
  lastUsed: 'Último uso: {date}',
  neverUsed: 'Aún no se ha usado',
  rename: 'Cambiar nombre',
  renameLabel: 'Cambiar nombre de {name}',
  passkeyName: 'Nombre de la llave de acceso',
  save: 'Guardar',
  passkeyRenamed: 'Se ha cambiado el nombre de la llave de acceso.',
  remove: 'Eliminar',
  removeLabel: 'Eliminar {name}',
  removeTitle: '¿Eliminar {name}?',
  removeWarning:
    'Ya no podrás iniciar sesión con ella. Todos los datos cifrados con esta llave de acceso se perderán para siempre.',
  removeConfirm: 'Eliminar llave de acceso',
  passkeyRemoved:
    'Se ha eliminado la llave de acceso. Si sigue apareciendo en algún dispositivo, bórrala también allí.',
  confirmIntro: 'Para proteger tu cuenta, vuelve a iniciar sesión antes de hacer este cambio.',
  confirmWithoutPasskey: 'Para proteger tu cuenta, inicia sesión de nuevo y luego vuelve aquí.',
  otherWay: 'Iniciar sesión de otra forma',
  sessionsTitle: 'Dónde has iniciado sesión',
  browserOnSystem: '{browser} en {system}',
  unknownBrowser: 'Navegador o aplicación sin identificar',
  thisBrowser: 'Este navegador',
  signedInAt: 'Sesión iniciada el {date}',
  withPasskey: 'Llave de acceso: {name}',
  withRemovedPasskey: 'Se eliminó la llave de acceso usada',
  signOut: 'Cerrar sesión',
  signOutLabel: 'Cerrar sesión en {name}',
  signOutOthers: 'Cerrar las demás sesiones',
  sessionEnded: 'Se ha cerrado la sesión en ese navegador.',
  otherSessionsEnded: 'Ahora solo tienes la sesión abierta aquí.',
  loading: 'Cargando…',
  retry: 'Reintentar',

  // <passkey-offer>
  offerTitle: 'Inicia sesión más rápido la próxima vez',
  offerPassword:
    'Crea una llave de acceso y usa tu huella, tu cara o el bloqueo de pantalla en lugar de la contraseña.',
  offerCrossDevice:
    'Crea una llave de acceso en este dispositivo y no necesitarás el otro para iniciar sesión aquí.',
  notNow: 'Ahora no',
  offerDeclined: 'Puedes crear una llave de acceso más adelante en la configuración de tu cuenta.',
  offerNotNeeded:
    'Este dispositivo tiene una llave de acceso para tu cuenta. Úsala la próxima vez que inicies sesión.',

  // In several elements
  create: 'Crear llave de acceso',
  usePasskey: 'Usar llave de acceso',
  confirmTitle: 'Confirma que eres tú',
  cancel: 'Cancelar',
  followPrompt: 'Sigue los pasos que aparecen en tu dispositivo.',
  passkeyAdded: 'Tu llave de acceso está lista. Úsala la próxima vez que inicies sesión.',
  about: 'Acerca de las llaves de acceso',
  whatQuestion: '¿Qué es una llave de acceso?',
  whatAnswer:
    'Es una llave digital que desbloqueas igual que tu dispositivo. Tu huella, tu cara y tu PIN nunca se envían a este sitio.',
  whereQuestion: '¿Dónde se guarda?',
  whereAnswer:
    'En tu gestor de contraseñas, que puede sincronizarla con tus otros dispositivos, o en una llave de seguridad.',

  errors: {
    cancelled: 'No se ha usado ninguna llave de acceso. Puedes volver a intentarlo cuando quieras.',
    no_passkey:
      'Este dispositivo no tiene ninguna llave de acceso para este sitio. Prueba con otro dispositivo o inicia sesión de otra forma.',
    already_registered:
      'Este dispositivo ya tiene una llave de acceso para tu cuenta. Para añadir otra, usa otro dispositivo o una llave de seguridad.',
    unsupported:
      'Este navegador o dispositivo no puede usar llaves de acceso aquí. Actualízalo o prueba con otro.',
    wrong_domain:
      'Las llaves de acceso no están configuradas para esta dirección web. Abre el sitio en su dirección habitual.',
    prf_unavailable:
      'Esta llave de acceso no puede desbloquear datos cifrados. Prueba con otra o con otro navegador.',
    browser_error:
      'Tu navegador no ha podido completar la operación. Recarga la página y vuelve a intentarlo.',
    network_error: 'No se ha podido conectar con el sitio. Comprueba tu conexión y vuelve a intentarlo.',
    server_error: 'Algo ha fallado por nuestra parte. Vuelve a intentarlo en un momento.',
    cookie_unavailable:
      'No se ha podido mantener tu sesión. Permite las cookies de este sitio y vuelve a intentarlo.',
    rate_limited: 'Ha habido demasiados intentos. Espera un minuto y vuelve a intentarlo.',
    challenge_expired: 'Ese intento ya no es válido. Prueba de nuevo.',
    invalid_username: 'Introduce un nombre corto. Escríbelo en lugar de pegarlo.',
    invalid_name: 'Introduce un nombre corto. Escríbelo en lugar de pegarlo.',
    username_taken: 'Ya existe una cuenta con este nombre. Elige otro o inicia sesión.',
    sign_up_refused:
      'No se puede crear esta cuenta. Revisa lo que has escrito o pide una invitación al sitio.',
    invalid_signature:
      'Esa llave de acceso no ha funcionado. Comprueba la cuenta y vuelve a intentarlo, o usa otra llave de acceso.',
    user_not_verified:
      'Para esto necesitas una llave de acceso que pida tu PIN, tu huella o tu cara. Prueba con una que lo haga.',
    authenticator_not_allowed:
      'Este sitio no acepta ese tipo de llave de acceso. Prueba con otro dispositivo u otra llave de seguridad.',
    counter_regressed:
      'Es posible que esa llave de acceso se haya copiado. Inicia sesión con otra o ponte en contacto con el equipo de asistencia.',
    credential_unknown:
      'Esa llave de acceso se eliminó de la cuenta. Usa otra o inicia sesión de otra forma.',
    passkey_unrecognized:
      'Este sitio no reconoce esa llave de acceso. Usa otra o inicia sesión de otra forma.',
    passkey_stored: 'Tu llave de acceso está guardada. Inicia sesión con ella.',
    passkey_too_new:
      'Esa llave de acceso es demasiado reciente para esta acción. Usa una más antigua o inténtalo más tarde.',
    credential_not_found: 'Esa llave de acceso no está en tu cuenta. Usa otra o crea una nueva.',
    credential_limit: 'Tu cuenta ya tiene el máximo de llaves de acceso. Elimina una primero.',
    last_credential: 'Esta es tu única llave de acceso. Crea otra antes de eliminarla.',
    session_not_found: 'La sesión de ese navegador ya está cerrada. No tienes que hacer nada más.',
    invalid_token: 'Este enlace ha caducado o ya se ha usado. Pide uno nuevo.',
    invalid_ticket:
      'Escribe primero tu contraseña y luego usa tu llave de acceso en un plazo de pocos minutos.',
    not_signed_in: 'No tienes una sesión abierta. Inicia sesión para continuar.',
    reauthentication_required:
      'Primero vuelve a iniciar sesión. Si usas una llave de acceso, elige una que pida tu PIN, tu huella o tu cara.',
    vetoed:
      'Esto no está permitido para tu cuenta. Si crees que es un error, ponte en contacto con el equipo de asistencia.',
  },
};
