// Sends the changes and submissions of one page, one at a time and in order.
import { CHANGED_FIELD, REVIEW_FIELD } from '../../protocol.js';
import type { Button, Control } from '../controls.js';
import { clickCount } from '../double-click.js';
import { recordRequest } from '../drafts/draft.js';
import { getScriptData } from '../page.js';
import { signInCount } from '../sign-in.js';
import { type ControlReference, references } from '../update/references.js';
import { exchange, type Outcome } from './exchange.js';
import { createRequest, type FormRequest, getContentKey, hasNewerInput, hasUnreadableFile } from './form-request.js';
import { abortStalledRequest } from './transport.js';

interface Job {
  readonly form: HTMLFormElement;
  /** The controls that changed, or the button that was clicked. */
  readonly sources: ControlReference[];
  /** For a submission, the request as it was when the user submitted the form. */
  readonly snapshot?: FormRequest;
  /** Whether it repeats a submission that was still in the queue. */
  readonly isRepeat?: boolean;
  /** For a submission, the value of `signInCount` when the user submitted the form. */
  readonly signInCount?: number;
}

/** The first is running. */
const jobs: Job[] = [];
/** A submission whose action may have run without the page showing it. Nothing else is sent until that is resolved. */
let unresolvedRequest: FormRequest | undefined;
/** A submission that a recovery found to have run, and the content key that its form has had since. */
let recovered: [contentKey: string, request: FormRequest] | undefined;
/** Once the session has ended, each further change would only show the same error. */
let isRejected = false;

async function send(request: FormRequest, { form, sources }: Job): Promise<Outcome> {
  const responding = exchange(request, sources[0]?.control ?? form);
  form.ariaBusy = 'true';
  recordRequest(request);
  const outcome = await responding;
  form.ariaBusy = null;
  if (request.isSubmission && request.body) {
    unresolvedRequest = outcome === 'unknown' || outcome === 'superseded' ? request : undefined;
  }
  isRejected = outcome === 'rejected';
  if (outcome === 'navigated') for (const job of jobs.splice(1)) releaseJob(job);
  return outcome;
}

/** Returns undefined if the job no longer applies to the page. */
function buildRequest({ form, sources, snapshot, isRepeat }: Job, isAfterSubmission: boolean): FormRequest | undefined {
  const controls = sources.flatMap(({ control }) => control ?? []);
  const [control] = controls;
  if (!snapshot) {
    const request = control?.form && !isRejected ? createRequest(control.form, false) : undefined;
    for (const name of new Set(controls.map(({ name }) => name))) request?.body?.append(CHANGED_FIELD, name);
    return request;
  }
  const fields = [...snapshot.sentValues.keys()].filter((field) => field.tagName !== 'BUTTON' && field !== control);
  const isFormReplaced = fields.length > 0 && !fields.some((field) => field.isConnected);
  // The user has not seen the next step, or has clicked impatiently on a button that has since reported its result.
  if (isAfterSubmission && (isFormReplaced || (isRepeat && getScriptData()?.flash))) return undefined;
  const isAvailable = snapshot.submitter ? control && !control.matches(':disabled') : form.isConnected;
  return isAvailable && !isFormReplaced ? createRequest(control?.form ?? form, true, control as Button) : snapshot;
}

/** Brings the page up to date with the result of `request`, whose response was lost. Returns whether it did. */
async function recover(request: FormRequest, job: Job): Promise<boolean> {
  const wasEdited = hasNewerInput(request);
  const recovery: FormRequest = { ...request, isRecovery: true };
  const outcome = await send(recovery, job);
  if (outcome !== 'updated' || document.querySelector('.albatross-review-notice')) return false;
  const { submitter } = request;
  const isUnedited = submitter?.form && !wasEdited && !recovery.wasSkipped;
  if (isUnedited)
    recovered = [getContentKey(createRequest(submitter.form as HTMLFormElement, true, submitter)), recovery];
  return true;
}

/** Returns whether the page shows the result of a submission that this or an earlier job has sent. */
async function runJob(job: Job, isAfterSubmission: boolean): Promise<boolean> {
  const unresolved = unresolvedRequest;
  let request = buildRequest(job, isAfterSubmission);
  if (request && unresolved && !(await hasUnreadableFile(unresolved))) {
    // The server recognizes an identical request as a repeat, also of a recovery that did not run the action.
    const isRepeat = getContentKey(request) === getContentKey(unresolved);
    if (!isRepeat || unresolved.isRecovery) {
      if (!(await recover(unresolved, job))) return false;
      request = buildRequest(job, true);
    } else request = unresolved;
  }
  if (!request) return isAfterSubmission;
  if (request.isSubmission) {
    // The user was told that this submission failed, so submitting it again must not run it twice.
    if (getContentKey(request) === recovered?.[0]) request = recovered[1];
    recovered = undefined;
    // It has waited behind the sign-in dialog, so the user reviews the form before anything runs.
    if (job.signInCount !== signInCount) {
      if (isRejected) return isAfterSubmission;
      request.body?.set(REVIEW_FIELD, '');
    }
  }
  const outcome = await send(request, job);
  return isAfterSubmission || (request.isSubmission && outcome === 'updated');
}

function releaseJob({ sources, snapshot }: Job): void {
  snapshot?.submitter?.removeAttribute('data-pressed');
  for (const reference of sources) references.delete(reference);
}

function addSource(job: Job, control: Control | undefined): void {
  const reference = { control };
  job.sources.push(reference);
  references.add(reference);
}

async function enqueue(newJob: Job, control: Control | undefined): Promise<void> {
  addSource(newJob, control);
  if (jobs.push(newJob) > 1) return;
  let isAfterSubmission = false;
  for (let job: Job | undefined = newJob; job; job = jobs[0]) {
    try {
      isAfterSubmission = await runJob(job, isAfterSubmission);
    } catch (error) {
      reportError(error);
    }
    releaseJob(job);
    jobs.shift();
  }
}

export function enqueueChange(control: Control): void {
  const { form } = control;
  const lastJob = jobs.length > 1 ? jobs.at(-1) : undefined;
  if (lastJob && !lastJob.snapshot && lastJob.form === form) addSource(lastJob, control);
  else if (form) void enqueue({ form, sources: [] }, control);
}

export function enqueueSubmission(form: HTMLFormElement, button: Button | undefined): void {
  const snapshot = createRequest(form, true, button);
  const isRepeat = jobs
    .slice(abortStalledRequest() ? 1 : 0)
    .some((job) => job.snapshot && getContentKey(job.snapshot) === getContentKey(snapshot));
  // Only a series of rapid clicks, as on a "+" button, asks for the same action again.
  if (isRepeat && clickCount < 3) return;
  button?.toggleAttribute('data-pressed', true);
  void enqueue({ form, sources: [], snapshot, isRepeat, signInCount }, button as Control | undefined);
}
