import type { AllTexts } from '../texts/texts';

/** Japanese, in the polite form. It is model-translated, and no native speaker has checked it. */
export const ja: AllTexts = {
  lang: 'ja',
  dir: 'ltr',

  // <passkey-sign-in>
  signInTitle: 'ログイン',
  signInIntro: '指紋認証、顔認証、画面ロック、またはセキュリティキーを使用します。',
  signIn: 'パスキーでログイン',
  username: 'ユーザー名',
  email: 'メールアドレス',
  usernameHint: '空欄のままパスキーを選ぶこともできます。',
  signUpTitle: 'アカウントの作成',
  signUpIntro: 'パスキーを使うと、指紋認証、顔認証、画面ロックでログインできます。パスワードは不要です。',
  enrolTitle: 'パスキーの設定',
  enrolIntro: '今後は、指紋認証、顔認証、または画面ロックでログインします。',
  secondFactorIntro: 'パスキーまたはセキュリティキーでログインを完了してください。',
  signedInTitle: 'ログインしました',
  signedInIntro: 'ようこそ、{name}さん。',
  unsupportedTitle: 'この環境ではパスキーを使用できません',
  toSignUp: 'アカウントを作成',
  toSignIn: 'ログインに戻る',
  toRecovery: 'パスキーをなくした場合',
  or: 'または',

  // <passkey-manager>
  passkeysTitle: '登録済みのパスキー',
  inviteTitle: 'パスワードなしでログイン',
  inviteIntro: 'パスキーはパスワードよりすばやく使え、偽のサイトに盗まれることもありません。',
  passkey: 'パスキー',
  securityKey: 'セキュリティキー',
  onYourDevices: 'お使いのデバイス間で同期',
  onOneDevice: '1台のデバイスに保存',
  onSecurityKey: 'セキュリティキーに保存',
  created: '作成日：{date}',
  lastUsed: '最終使用日：{date}',
  neverUsed: '未使用',
  rename: '名前を変更',
  renameLabel: '「{name}」の名前を変更',
  passkeyName: 'パスキーの名前',
  save: '保存',
  passkeyRenamed: 'パスキーの名前を変更しました。',
  remove: '削除',
  removeLabel: '「{name}」を削除',
  removeTitle: '「{name}」を削除しますか？',
  removeWarning:
    'このパスキーではログインできなくなります。このパスキーで暗号化されたデータはすべて失われ、元に戻せません。',
  removeConfirm: 'パスキーを削除',
  passkeyRemoved:
    'パスキーを削除しました。デバイスにまだ表示される場合は、そのデバイスからも削除してください。',
  confirmIntro: 'アカウントを保護するため、変更の前にもう一度ログインしてください。',
  confirmWithoutPasskey: 'アカウントを保護するため、もう一度ログインしてから、このページに戻ってください。',
  otherWay: '別の方法でログイン',
  sessionsTitle: 'ログイン中の場所',
  browserOnSystem: '{system}の{browser}',
  unknownBrowser: '不明なブラウザまたはアプリ',
  thisBrowser: 'このブラウザ',
  signedInAt: 'ログイン日時：{date}',
  withPasskey: 'パスキー：{name}',
  withRemovedPasskey: '使用したパスキーは削除済み',
  signOut: 'ログアウト',
  signOutLabel: '{name}からログアウト',
  signOutOthers: '他のすべての場所からログアウト',
  sessionEnded: '選択したブラウザからログアウトしました。',
  otherSessionsEnded: '現在ログインしているのは、このブラウザだけです。',
  loading: '読み込み中…',
  retry: '再試行',

  // <passkey-offer>
  offerTitle: '次回からもっとすばやくログイン',
  offerPassword: 'パスキーを作成すると、パスワードの代わりに指紋認証、顔認証、画面ロックを使えます。',
  offerCrossDevice: 'このデバイスにパスキーを作成すると、別のデバイスを使わずにログインできます。',
  notNow: '後で',
  offerDeclined: 'パスキーは後からアカウント設定で作成できます。',
  offerNotNeeded:
    'このデバイスには、お使いのアカウントのパスキーがあります。次回のログインで使用してください。',

  // In several elements
  create: 'パスキーを作成',
  usePasskey: 'パスキーを使用',
  confirmTitle: '本人確認',
  cancel: 'キャンセル',
  followPrompt: 'デバイスに表示される手順に従ってください。',
  passkeyAdded: 'パスキーを作成しました。次回のログインから使用できます。',
  about: 'パスキーについて',
  whatQuestion: 'パスキーとは何ですか？',
  whatAnswer:
    'デバイスのロック解除と同じ方法で使えるデジタルの鍵です。指紋、顔、PINの情報がこのサイトに送信されることはありません。',
  whereQuestion: 'どこに保存されますか？',
  whereAnswer:
    'パスワードマネージャーまたはセキュリティキーに保存されます。パスワードマネージャーなら、他のデバイスと同期することもできます。',

  errors: {
    cancelled: 'パスキーは使用されませんでした。いつでもやり直せます。',
    no_passkey:
      'このデバイスには、このサイトのパスキーがありません。別のデバイスか、別のログイン方法をお試しください。',
    already_registered:
      'このデバイスには、お使いのアカウントのパスキーがすでにあります。追加するには、別のデバイスかセキュリティキーを使用してください。',
    unsupported:
      'このブラウザまたはデバイスでは、ここでパスキーを使用できません。アップデートするか、別のものをお試しください。',
    wrong_domain:
      'このウェブアドレスではパスキーが設定されていません。通常のアドレスでサイトを開いてください。',
    prf_unavailable:
      'このパスキーでは、暗号化されたデータを開けません。別のパスキーかブラウザをお試しください。',
    browser_error: 'ブラウザで処理を完了できませんでした。ページを再読み込みして、もう一度お試しください。',
    network_error: 'サイトに接続できませんでした。通信状況を確認して、もう一度お試しください。',
    server_error: 'サイト側で問題が発生しました。しばらくしてから、もう一度お試しください。',
    cookie_unavailable:
      'ログイン状態を保持できませんでした。このサイトのCookieを許可して、もう一度お試しください。',
    rate_limited: '試行回数が多すぎます。1分ほど待ってから、もう一度お試しください。',
    challenge_expired: 'この操作は無効になりました。もう一度お試しください。',
    invalid_username: '短い名前を、貼り付けずに直接入力してください。',
    invalid_name: '短い名前を、貼り付けずに直接入力してください。',
    username_taken: 'この名前のアカウントはすでに存在します。別の名前を選ぶか、ログインしてください。',
    sign_up_refused: 'このアカウントは作成できません。入力内容を確認するか、サイトに招待を依頼してください。',
    invalid_signature:
      'このパスキーでは認証できませんでした。アカウントを確認してやり直すか、別のパスキーを使用してください。',
    user_not_verified:
      'この操作には、PIN、指紋、または顔で本人確認を行うパスキーが必要です。対応するパスキーをお試しください。',
    authenticator_not_allowed:
      'このサイトでは、この種類のパスキーは使用できません。別のデバイスかセキュリティキーをお試しください。',
    counter_regressed:
      'このパスキーは複製された可能性があります。別のパスキーでログインするか、サポートにお問い合わせください。',
    credential_unknown:
      'このパスキーはアカウントから削除されています。別のパスキーか、別のログイン方法を使用してください。',
    passkey_unrecognized:
      'このサイトでは、このパスキーを認識できません。別のパスキーか、別のログイン方法を使用してください。',
    passkey_stored: 'パスキーは保存されています。そのパスキーでログインしてください。',
    passkey_too_new:
      'このパスキーは作成から間もないため、この操作には使用できません。以前からあるパスキーを使うか、後でもう一度お試しください。',
    credential_not_found:
      'このパスキーは、お使いのアカウントに登録されていません。別のパスキーを使うか、新しく作成してください。',
    credential_limit: 'パスキーの数がアカウントの上限に達しています。先にいずれかを削除してください。',
    last_credential: '登録されているパスキーはこれだけです。削除する前に、別のパスキーを作成してください。',
    session_not_found: 'そのブラウザはすでにログアウトしています。これ以上の操作は不要です。',
    invalid_token:
      'このリンクは有効期限が切れているか、すでに使用されています。新しいリンクを依頼してください。',
    invalid_ticket: '先にパスワードを入力し、数分以内にパスキーを使用してください。',
    not_signed_in: 'ログインしていません。続けるにはログインしてください。',
    reauthentication_required:
      '先にもう一度ログインしてください。パスキーを使う場合は、PIN、指紋、または顔で本人確認を行うものを選んでください。',
    vetoed:
      'お使いのアカウントでは、この操作は許可されていません。誤りと思われる場合は、サポートにお問い合わせください。',
  },
};
