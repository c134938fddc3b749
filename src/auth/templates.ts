// The built-in pages. A file with the same name under `templatePath` replaces one.

const LAYOUT = `<al-include name="theme/layout.html">
<al-macro name="authPage"><al-expand name="themePanel" titleargexpr="title">
<al-if expr="error"><p class="alert error" role="alert" id="auth-error"><al-value expr="error"></p></al-if>
<al-usearg>
</al-expand></al-macro>`;

const createPage = (content: string): string =>
  `<al-include name="auth/layout.html"><al-expand name="authPage">\n${content}\n</al-expand>`;

/** `name` is the key of both the state and the label. */
const createField = (name: string, type: string, autocomplete: string, extraAttributes = ''): string => `<p>
<label for="${name}"><al-value expr="text.${name}"></label>
<al-input type="${type}" name="${name}" id="${name}" autocomplete="${autocomplete}" required ${extraAttributes}
  autofocusbool="focusedField == '${name}'"
  aria-invalidexpr="'true' if error and focusedField == '${name}' else None"
  aria-describedbyexpr="'auth-error' if error and focusedField == '${name}' else None">
</p>`;

const createButton = (name: string): string =>
  `<p><button class="primary" name="${name}"><al-value expr="text.${name}"></button></p>`;

const createLink = (urlExpression: string, textExpression: string, attributes = ''): string =>
  `<p><al-a hrefexpr="${urlExpression}" ${attributes}><al-value expr="${textExpression}"></al-a></p>`;

// Browsers reject a type="email" value with a non-ASCII local part.
const EMAIL_FIELD = createField(
  'email',
  'text',
  'username',
  'inputmode="email" autocapitalize="none" spellcheck="false"',
);
/** Tells a password manager which account the new password belongs to. */
const HIDDEN_USERNAME = '<input hidden autocomplete="username" value="<al-value expr="email">">';
const NEW_PASSWORD_FIELDS = `${createField('newPassword', 'password', 'new-password', 'minlengthexpr="minPasswordLength"')}
${createField('repeatPassword', 'password', 'new-password')}`;
const SIGN_IN_LINK = createLink("url('/sign-in')", 'text.backToSignIn');

export const AUTH_TEMPLATES: Readonly<Record<string, string>> = {
  'auth/layout.html': LAYOUT,
  'auth/sign-in.html': createPage(`<al-form>
${EMAIL_FIELD}
${createField('password', 'password', 'current-password')}
${createButton('signIn')}
</al-form>
<al-for vars="provider" expr="providers">${createLink('provider.url', 'provider.text', 'class="button"')}</al-for>
<al-if expr="canResetPassword">${createLink("url('/reset-password')", 'text.forgotPassword')}</al-if>`),
  'auth/sign-out.html': createPage(`<p><al-value expr="description"></p>
<al-form>${createButton('signOut')}</al-form>
${createLink("url('/')", 'text.cancel')}`),
  'auth/change-password.html': createPage(`<p><al-value expr="description"></p>
<al-if expr="hasPassword"><al-form>
${HIDDEN_USERNAME}
${createField('currentPassword', 'password', 'current-password')}
${NEW_PASSWORD_FIELDS}
${createButton('changePassword')}
</al-form></al-if>
${createLink("url('/')", 'text.cancel')}`),
  'auth/reset-password.html': createPage(`<al-form>
${EMAIL_FIELD}
${createButton('sendLink')}
</al-form>
${SIGN_IN_LINK}`),
  'auth/set-password.html': createPage(`<p><al-value expr="description"></p>
<al-if expr="email"><al-form>
${HIDDEN_USERNAME}
${NEW_PASSWORD_FIELDS}
${createButton('setPassword')}
</al-form><al-else>
${createLink("url('/reset-password')", 'text.resetPassword')}
${SIGN_IN_LINK}
</al-if>`),
  'auth/provider-error.html': createPage(SIGN_IN_LINK),
};
