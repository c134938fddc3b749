// The script of every page that has a POST form or a live control.
import { confirmSubmissions } from './confirm.js';
import { listen } from './dom.js';
import { ignoreDoubleClicks } from './double-click.js';
import { disableBrowserRestore } from './drafts/browser-restore.js';
import { loadDraft, trackDrafts } from './drafts/draft.js';
import { warnBeforeLeaving } from './drafts/leave-warning.js';
import { trackPlainSubmissions } from './drafts/plain-submission.js';
import { trackEdits } from './edits.js';
import { correctFormData, recordDisabledControls } from './form-data.js';
import { handleSearchKey } from './list-search.js';
import { handleListSelection } from './list-selection.js';
import { handleLiveEvents } from './live-events.js';
import { addLiveRegions, addStyles } from './notices.js';
import { getScriptData } from './page.js';
import { handleSignInEvents } from './sign-in.js';
import { enforceSizeLimits } from './size-limits.js';
import { recordUserAttributes } from './update/attributes.js';
import { recordHead } from './update/head.js';
import { trackInteraction } from './update/interaction.js';

const LOAD_PAGE = Symbol.for('albatross.live');
const globals = window as { [LOAD_PAGE]?: () => void };

function loadPage(): void {
  if (getScriptData()?.root !== undefined) addLiveRegions();
  recordHead();
  recordUserAttributes();
  recordDisabledControls();
  loadDraft();
}

// A router, such as Turbo, runs the script again for each page.
if (!globals[LOAD_PAGE]) {
  globals[LOAD_PAGE] = loadPage;
  addStyles();
  ignoreDoubleClicks();
  // These stop some events, which the listeners below must then not receive.
  handleSignInEvents();
  enforceSizeLimits();
  confirmSubmissions();
  disableBrowserRestore();
  trackEdits();
  trackInteraction();
  correctFormData();
  handleLiveEvents();
  handleListSelection();
  handleSearchKey();
  trackDrafts();
  trackPlainSubmissions();
  warnBeforeLeaving();
  listen<PageTransitionEvent>('pageshow', ({ persisted }) => persisted && loadDraft());
}
globals[LOAD_PAGE]();
