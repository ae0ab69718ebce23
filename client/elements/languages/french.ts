import type { AllTexts } from '../texts/texts';

/** French, with "vous". It is model-translated, and no native speaker has checked it. */
export const fr: AllTexts = {
  lang: 'fr',
  dir: 'ltr',

  // <passkey-sign-in>
  signInTitle: 'Connexion',
  signInIntro: 'Utilisez votre empreinte, votre visage, le verrouillage de l’écran ou une clé de sécurité.',
  signIn: 'Se connecter avec une clé d’accès',
  username: 'Nom d’utilisateur',
  email: 'Adresse e-mail',
  usernameHint: 'Vous pouvez laisser ce champ vide et choisir une clé d’accès.',
  signUpTitle: 'Créer un compte',
  signUpIntro:
    'Avec une clé d’accès, vous vous connectez grâce à votre empreinte, à votre visage ou au verrouillage de l’écran, sans mot de passe.',
  enrolTitle: 'Configurez votre clé d’accès',
  enrolIntro:
    'Désormais, vous vous connecterez avec votre empreinte, votre visage ou le verrouillage de l’écran.',
  secondFactorIntro: 'Utilisez votre clé d’accès ou votre clé de sécurité pour terminer la connexion.',
  signedInTitle: 'Connexion réussie',
  signedInIntro: 'Bienvenue, {name}.',
  unsupportedTitle: 'Les clés d’accès ne fonctionnent pas ici',
  toSignUp: 'Créer un compte',
  toSignIn: 'J’ai déjà un compte',
  toRecovery: 'Clé d’accès perdue\u00a0?',
  or: 'ou',

  // <passkey-manager>
  passkeysTitle: 'Vos clés d’accès',
  inviteTitle: 'Connectez-vous sans mot de passe',
  inviteIntro: 'Une clé d’accès est plus rapide qu’un mot de passe, et un faux site ne peut pas la voler.',
  passkey: 'Clé d’accès',
  securityKey: 'Clé de sécurité',
  onYourDevices: 'Sur vos appareils',
  onOneDevice: 'Sur un seul appareil',
  onSecurityKey: 'Sur une clé de sécurité',
  created: 'Créée le {date}',
  lastUsed: 'Dernière utilisation le {date}',
  neverUsed: 'Pas encore utilisée',
  rename: 'Renommer',
  renameLabel: 'Renommer {name}',
  passkeyName: 'Nom de la clé d’accès',
  save: 'Enregistrer',
  passkeyRenamed: 'La clé d’accès a été renommée.',
  remove: 'Supprimer',
  removeLabel: 'Supprimer {name}',
  removeTitle: 'Supprimer {name}\u00a0?',
  removeWarning:
    'Vous ne pourrez plus l’utiliser pour vous connecter. Toutes les données chiffrées avec cette clé d’accès seront définitivement perdues.',
  removeConfirm: 'Supprimer la clé d’accès',
  passkeyRemoved:
    'La clé d’accès a été supprimée. Si un appareil la propose encore, supprimez-la aussi de cet appareil.',
  confirmIntro: 'Pour protéger votre compte, reconnectez-vous avant cette modification.',
  confirmWithoutPasskey: 'Pour protéger votre compte, reconnectez-vous, puis revenez ici.',
  otherWay: 'Se connecter autrement',
  sessionsTitle: 'Vos connexions actives',
  browserOnSystem: '{browser} sur {system}',
  unknownBrowser: 'Application ou navigateur inconnu',
  thisBrowser: 'Ce navigateur',
  signedInAt: 'Connexion le {date}',
  withPasskey: 'Clé d’accès\u00a0: {name}',
  withRemovedPasskey: 'La clé d’accès utilisée a été supprimée',
  signOut: 'Déconnecter',
  signOutLabel: 'Déconnecter {name}',
  signOutOthers: 'Se déconnecter partout ailleurs',
  sessionEnded: 'Ce navigateur a été déconnecté.',
  otherSessionsEnded: 'Seule cette connexion reste active.',
  loading: 'Chargement…',
  retry: 'Réessayer',

  // <passkey-offer>
  offerTitle: 'Connectez-vous plus vite la prochaine fois',
  offerPassword:
    'Créez une clé d’accès et utilisez votre empreinte, votre visage ou le verrouillage de l’écran à la place de votre mot de passe.',
  offerCrossDevice:
    'Créez une clé d’accès sur cet appareil, et vous n’aurez plus besoin de l’autre appareil pour vous connecter ici.',
  notNow: 'Plus tard',
  offerDeclined: 'Vous pourrez créer une clé d’accès plus tard dans les paramètres de votre compte.',
  offerNotNeeded:
    'Cet appareil a une clé d’accès pour votre compte. Utilisez-la à votre prochaine connexion.',

  // In several elements
  create: 'Créer une clé d’accès',
  usePasskey: 'Utiliser votre clé d’accès',
  confirmTitle: 'Confirmez votre identité',
  cancel: 'Annuler',
  followPrompt: 'Suivez les étapes affichées sur votre appareil.',
  passkeyAdded: 'Votre clé d’accès est prête. Utilisez-la à votre prochaine connexion.',
  about: 'À propos des clés d’accès',
  whatQuestion: 'Qu’est-ce qu’une clé d’accès\u00a0?',
  whatAnswer:
    'C’est une clé numérique que vous déverrouillez comme votre appareil. Votre empreinte, votre visage et votre code PIN ne sont jamais envoyés à ce site.',
  whereQuestion: 'Où est-elle conservée\u00a0?',
  whereAnswer:
    'Dans votre gestionnaire de mots de passe, qui peut la synchroniser avec vos autres appareils, ou sur une clé de sécurité.',

  errors: {
    cancelled: 'Aucune clé d’accès n’a été utilisée. Vous pouvez réessayer quand vous le souhaitez.',
    no_passkey:
      'Cet appareil n’a pas de clé d’accès pour ce site. Essayez un autre appareil ou un autre mode de connexion.',
    already_registered:
      'Cet appareil a déjà une clé d’accès pour votre compte. Pour en ajouter une, utilisez un autre appareil ou une clé de sécurité.',
    unsupported:
      'Ce navigateur ou cet appareil ne peut pas utiliser de clés d’accès ici. Mettez-le à jour ou essayez-en un autre.',
    wrong_domain:
      'Les clés d’accès ne sont pas configurées pour cette adresse web. Ouvrez le site à son adresse habituelle.',
    prf_unavailable:
      'Cette clé d’accès ne peut pas déverrouiller de données chiffrées. Essayez une autre clé d’accès ou un autre navigateur.',
    browser_error: 'Votre navigateur n’a pas pu terminer l’opération. Actualisez la page et réessayez.',
    network_error: 'Le site est injoignable. Vérifiez votre connexion Internet et réessayez.',
    server_error: 'Un problème est survenu de notre côté. Réessayez dans un instant.',
    cookie_unavailable:
      'Votre connexion n’a pas pu être mémorisée. Autorisez les cookies pour ce site et réessayez.',
    rate_limited: 'Il y a eu trop de tentatives. Patientez une minute, puis réessayez.',
    challenge_expired: 'Cette tentative n’est plus valable. Réessayez.',
    invalid_username: 'Saisissez un nom court. Tapez-le au lieu de le coller.',
    invalid_name: 'Saisissez un nom court. Tapez-le au lieu de le coller.',
    username_taken: 'Un compte porte déjà ce nom. Choisissez-en un autre ou connectez-vous.',
    sign_up_refused:
      'Ce compte ne peut pas être créé. Vérifiez votre saisie ou demandez une invitation au site.',
    invalid_signature:
      'Cette clé d’accès n’a pas fonctionné. Vérifiez le compte, puis réessayez ou utilisez une autre clé d’accès.',
    user_not_verified:
      'Il faut ici une clé d’accès qui demande votre code PIN, votre empreinte ou votre visage. Essayez une clé de ce type.',
    authenticator_not_allowed:
      'Ce site n’accepte pas ce type de clé d’accès. Essayez un autre appareil ou une autre clé de sécurité.',
    counter_regressed:
      'Cette clé d’accès a peut-être été copiée. Connectez-vous avec une autre ou contactez l’assistance.',
    credential_unknown:
      'Cette clé d’accès a été supprimée du compte. Utilisez-en une autre ou connectez-vous autrement.',
    passkey_unrecognized:
      'Ce site ne reconnaît pas cette clé d’accès. Utilisez-en une autre ou connectez-vous autrement.',
    passkey_stored: 'Votre clé d’accès est enregistrée. Utilisez-la pour vous connecter.',
    passkey_too_new:
      'Cette clé d’accès est trop récente pour cette action. Utilisez-en une plus ancienne ou réessayez plus tard.',
    credential_not_found:
      'Cette clé d’accès n’est pas associée à votre compte. Utilisez-en une autre ou créez-en une.',
    credential_limit: 'Votre compte a atteint le nombre maximal de clés d’accès. Supprimez-en d’abord une.',
    last_credential: 'C’est votre seule clé d’accès. Créez-en une autre avant de la supprimer.',
    session_not_found: 'Ce navigateur est déjà déconnecté. Vous n’avez rien d’autre à faire.',
    invalid_token: 'Ce lien a expiré ou a déjà été utilisé. Demandez-en un nouveau.',
    invalid_ticket:
      'Saisissez d’abord votre mot de passe, puis utilisez votre clé d’accès dans les minutes qui suivent.',
    not_signed_in: 'Aucune session n’est ouverte. Connectez-vous pour continuer.',
    reauthentication_required:
      'Reconnectez-vous d’abord. Si vous utilisez une clé d’accès, choisissez-en une qui demande votre code PIN, votre empreinte ou votre visage.',
    vetoed:
      'Cette action n’est pas autorisée pour votre compte. Contactez l’assistance si vous pensez qu’il s’agit d’une erreur.',
  },
};
