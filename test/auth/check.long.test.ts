import { test } from 'vitest';
import { expectFaults } from '../check/support.js';

const CREATE_APP = `import { createApp } from 'albatross-ts';
  const app = createApp({ templatePath: 'templates', secret: '' });`;

test('albatross check knows the type of user, and the built-in pages and templates', () => {
  expectFaults({
    'app.ts': `${CREATE_APP}
      import { createAuth } from 'albatross-ts/auth';
      await createAuth(app, { database: 'app.sqlite' });
      app.page('/', { template: 'home.html' });
      app.page('/about', { template: 'about.html', public: true });`,
    'templates/home.html': [
      `<al-value expr="user.email"> <al-value expr="user.§emial">
      <al-a hrefexpr="url('/change-password')">Change</al-a> <al-a hrefexpr="url(§'/sign-of')">Leave</al-a>
      <al-form actionexpr="url('/sign-out')"><button name="signOut">Sign out</button></al-form>`,
      'emial',
      'did you mean "/sign-',
    ],
    'templates/about.html': [
      '<al-value expr="user.§email"><al-if expr="user"><al-value expr="user.name"></al-if>',
      'may be None',
    ],
    'templates/auth/sign-in.html': '<al-include name="auth/layout.html"><al-expand name="authPage">Closed</al-expand>',
  });
});

test('without createAuth, a template has no user', () => {
  expectFaults({
    'app.ts': `${CREATE_APP} app.page('/', { template: 'home.html' });`,
    'templates/home.html': ['<al-value expr="§user.email">', 'user'],
  });
});
