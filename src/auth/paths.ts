/** The patterns of the built-in pages. */
export const AUTH_PATHS = {
  signIn: '/sign-in',
  signOut: '/sign-out',
  changePassword: '/change-password',
  resetPassword: '/reset-password',
  setPassword: '/set-password',
  provider: '/sign-in/:provider',
  providerCallback: '/sign-in/:provider/callback',
} as const;
