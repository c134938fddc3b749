// How state refers to an upload. This is a stored format, whose version is the digit in the class's name:
//
//   up1:File      [id, file name, media type, size]
//
// The id is a digest of the content, and resolves only through the upload index of its session. It is empty once the
// file's expiry has been reported to the user.
import { ApplicationError } from '../../../errors/classes.js';
import { FileField } from '../../../http/uploads.js';
import { registerClass } from '../../../session/codec/registry.js';

type Reference = readonly [id: string, filename: string, type: string, size: number];

/** What a file needs of the session that stores it. */
export interface UploadSource {
  has(id: string): boolean;
  read(file: FileField): AsyncIterable<Uint8Array>;
  reserveQuota(file: FileField, replaced: readonly FileField[]): boolean;
}

interface FileHandle {
  id: string;
  readonly source: UploadSource | undefined;
}

const handles = new WeakMap<object, FileHandle>();
/** The codec's hooks take no argument from its caller. It is synchronous, so no other request can interleave. */
let collector: { readonly source: UploadSource; readonly files: Set<FileField> } | undefined;

/** Calls `runCodec`, which encodes or decodes state, and adds the files in that state to `files`. */
export function collectFiles<Result>(source: UploadSource, files: Set<FileField>, runCodec: () => Result): Result {
  const outer = collector;
  collector = { source, files };
  try {
    return runCodec();
  } finally {
    collector = outer;
  }
}

export function registerFile(file: FileField, id: string, source: UploadSource | undefined): void {
  handles.set(file, { id, source });
}

export const getFileId = (file: FileField): string => handles.get(file)?.id ?? '';

/** Whether this is an upload that state can hold, as those of `createApp` are. */
export const isStorable = (value: unknown): value is FileField => handles.has(value as object);

export function isExpired(file: FileField): boolean {
  const handle = handles.get(file);
  return handle !== undefined && !handle.source?.has(handle.id);
}

/** Reserves quota for a received `file`, counting that of `replaced` as free. Returns false if it does not fit. */
export const reserveQuota = (file: FileField, replaced: readonly FileField[] = []): boolean =>
  handles.get(file)?.source?.reserveQuota(file, replaced) ?? true;

function save(file: FileField): Reference {
  if (!handles.has(file))
    throw new Error('it is an upload, which lasts for its request; keep its bytes() or the path given to saveTo');
  collector?.files.add(file);
  return [getFileId(file), file.filename, file.type, file.size];
}

function revive([id, filename, type, size]: Reference): FileField {
  const source = collector?.source;
  const file: FileField = new FileField(filename, type, size, () => {
    if (source) return source.read(file);
    throw new ApplicationError('misuse', `"${filename}" can be read only from the state or session that kept it`);
  });
  registerFile(file, id, source);
  collector?.files.add(file);
  return file;
}

export function registerUploads(): void {
  registerClass(FileField, { name: 'up1:File', save, revive });
}
