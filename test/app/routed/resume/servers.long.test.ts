import { expect, test } from 'vitest';
import { SERVER_STORES } from '../server-stores.js';
import { createSignedInDesk, FILES, fillClaim, getNotice, NOTICE, submitSignIn } from './support.js';

for (const { name, isInstalled, createStore } of SERVER_STORES) {
  test.runIf(isInstalled).each([0, 60_000])(
    `in ${name}, a form with %i characters of padding is resumed by its own user only`,
    async (paddingLength) => {
      const desk = await createSignedInDesk({ sessionServer: await createStore(), padding: 'x'.repeat(paddingLength) });
      const claim = await fillClaim(desk);
      await desk.signOut();
      const otherPage = await submitSignIn(await claim.press('Save'), 'Jo');
      expect(otherPage.html).not.toContain('Fair in Ulm');

      await desk.signOut();
      const resumed = await submitSignIn(await claim.press('Save'));
      expect([getNotice(resumed), resumed.values('Remarks'), desk.actions]).toEqual([
        NOTICE,
        ['About Fair in Ulm'],
        [],
      ]);
      await resumed.doublePress('Save');
      expect(desk.actions).toMatchObject([{ user: 'Ida', title: 'Fair in Ulm', files: FILES }]);
    },
  );
}
