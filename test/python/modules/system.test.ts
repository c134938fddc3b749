import { readdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { evaluator, python, queryPython, withoutMessage } from './support.js';

const evaluate = evaluator({ system: true });

function sampleFolder() {
  const root = createTempDirectory({
    'a.txt': 'hello',
    'b.csv': '',
    '.hidden': '',
    'in/c.txt': '',
    'in/deep/d.txt': '',
  });
  symlinkSync('in', `${root}/link`);
  symlinkSync('nowhere', `${root}/broken`);
  return root;
}

describe('without the system option', () => {
  test.each([
    'os.environ',
    "os.getenv('HOME')",
    'os.getcwd()',
    'pathlib.Path(root).exists()',
    "pathlib.Path(root, 'new').write_text('')",
    'pathlib.Path.home()',
    "gettext.translation('shop', root)",
    'os.listdir(root)',
    'os.stat(root)',
    "os.mkdir(root + '/new')",
    "os.remove(root + '/a.txt')",
    'os.path.exists(root)',
    "os.path.abspath('a')",
    "os.path.relpath('/a')",
    "os.path.expanduser('~')",
    "os.path.expandvars('$HOME')",
    'tempfile.mkdtemp(dir=root)',
    "glob.glob(root + '/*')",
    "sys.stdout.write('x')",
    "os.environ.get('HOME')",
    "os.environ['HOME']",
    'os.environ.HOME',
    "'HOME' in os.environ",
    "shutil.copy(root + '/a.txt', root + '/b.txt')",
  ])('%s is refused, even once another template has been allowed it', (source) => {
    const root = createTempDirectory({ 'a.txt': '' });
    evaluate('os.sep');
    expect(evaluator()(source, { root })).toMatch(/^!PermissionError: .* needs the "system" option/);
    expect(readdirSync(root)).toEqual(['a.txt']);
  });
});

describe('with the system option', () => {
  const READS = [
    ['sorted(os.listdir(ROOT))', "['.hidden', 'a.txt', 'b.csv', 'broken', 'in', 'link']"],
    ["[f(ROOT + '/broken') for f in (os.path.exists, os.path.lexists, os.path.islink)]", '[False, True, True]'],
    [
      "[os.path.isdir(ROOT + '/link'), os.path.isfile(ROOT + '/a.txt'), os.path.exists(ROOT + '/a.txt/x'), os.path.exists('\\0')]",
      '[True, True, False, False]',
    ],
    [
      "(lambda s: [s.st_size, s[stat.ST_SIZE], stat.S_ISREG(s.st_mode), int(s.st_mtime) == s[8]])(os.stat(ROOT + '/a.txt'))",
      '[5, 5, True, True]',
    ],
    ["os.path.relpath(os.path.realpath(ROOT + '/link/deep/../new'), ROOT)", "'in/new'"],
    [
      "[os.path.samefile(ROOT + '/link', ROOT + '/in'), os.readlink(ROOT + '/link'), os.access(ROOT, os.R_OK)]",
      "[True, 'in', True]",
    ],
    [
      'sorted((top[len(ROOT):], sorted(files)) for top, _, files in os.walk(ROOT))',
      "[('', ['.hidden', 'a.txt', 'b.csv', 'broken']), ('/in', ['c.txt']), ('/in/deep', ['d.txt'])]",
    ],
    ["sorted(p[len(ROOT):] for p in glob.glob(ROOT + '/[!b]*'))", "['/a.txt', '/in', '/link']"],
    [
      "sorted(p[len(ROOT):] for p in glob.glob(ROOT + '/*/') + glob.glob(ROOT + '/.*'))",
      "['/.hidden', '/in/', '/link/']",
    ],
    [
      "sorted(p[len(ROOT):] for p in glob.glob(ROOT + '/in/**/*.txt', recursive=True))",
      "['/in/c.txt', '/in/deep/d.txt']",
    ],
    ["os.stat('/no/such/file')", "!FileNotFoundError: [Errno 2] No such file or directory: '/no/such/file'"],
  ];
  const within = (root) => READS.map(([source]) => source.replaceAll('ROOT', JSON.stringify(root)));

  test('reads the file system', () => {
    expect(within(sampleFolder()).map((source) => evaluate(source))).toEqual(READS.map(([, expected]) => expected));
  });

  test.skipIf(!python)('Python reads it alike', () => {
    expect(queryPython(within(sampleFolder()))).toEqual(READS.map(([, expected]) => expected));
  });

  test('makes, moves and removes', () => {
    const root = createTempDirectory({ 'a.txt': '', 'b.txt': '' });
    const changes =
      "os.makedirs(root + '/x/y'), os.rename(root + '/a.txt', root + '/x/c.txt'), os.remove(root + '/b.txt')";
    expect(evaluate(`[${changes}, os.makedirs(root + '/x', exist_ok=True)]`, { root })).toBe(
      '[None, None, None, None]',
    );
    expect(readdirSync(root, { recursive: true }).sort()).toEqual(['x', 'x/c.txt', 'x/y']);
    expect(evaluate("os.makedirs(root + '/x')", { root })).toMatch(/^!FileExistsError/);
  });

  test('shutil copies and moves, into a folder too', () => {
    const root = createTempDirectory({ 'a.txt': 'hello', 'in/keep': '' });
    const steps = "[shutil.copy(root + '/a.txt', root + '/in'), shutil.move(root + '/a.txt', root + '/b.txt')]";
    expect(evaluate(steps, { root })).toBe(`['${root}/in/a.txt', '${root}/b.txt']`);
    expect(readdirSync(root, { recursive: true }).sort()).toEqual(['b.txt', 'in', 'in/a.txt', 'in/keep']);
    expect(evaluate("[open(root + '/in/a.txt').read(), shutil.which('/bin/sh'), shutil.which(root)]", { root })).toBe(
      "['hello', '/bin/sh', None]",
    );
    expect(evaluate("shutil.copy(root + '/a.txt', root)", { root })).toMatch(/^!FileNotFoundError: .*a\.txt/);
  });

  test('mkdtemp makes a private folder', () => {
    const root = createTempDirectory();
    const made = evaluate("tempfile.mkdtemp('.d', 'job-', root)", { root }).slice(1, -1);
    expect(made.slice(root.length)).toMatch(/^\/job-\w+\.d$/);
    expect(statSync(made).mode & 0o777).toBe(0o700);
  });

  test('os.environ is a live dict, and not the object that Node holds', (context) => {
    vi.stubEnv('SHOP_NAME', 'Corner');
    context.onTestFinished(() => vi.unstubAllEnvs());
    const reads =
      "[os.environ['SHOP_NAME'], os.environ.get('NO_SUCH', 1), 'SHOP_NAME' in dict(os.environ), os.path.expandvars('${SHOP_NAME}/$NO_SUCH')]";
    expect(evaluate(reads)).toBe("['Corner', 1, True, 'Corner/$NO_SUCH']");
    expect(evaluate("os.environ['NO_SUCH']")).toBe("!KeyError: 'NO_SUCH'");
    expect(evaluate("os.environ.update(SHOP_NAME='High St') or os.getenv('SHOP_NAME')")).toBe("'High St'");
    expect(evaluate('os.environ is env', { env: process.env })).toBe('False');
  });

  test('sys.stderr writes, and shows nothing of the stream behind it', (context) => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    context.onTestFinished(() => write.mockRestore());
    expect(evaluate("[sys.stderr.write('é😀'), hasattr(sys.stderr, 'pipe')]")).toBe('[2, False]');
    expect(write).toHaveBeenCalledWith('é😀');
  });
});

test.skipIf(!python)('a Path sees and changes files as in Python', () => {
  const sources = (root) =>
    [
      "[(p.exists(), p.is_file(), p.is_dir(), p.is_symlink()) for p in [R / 'a.txt', R / 'link', R / 'broken']]",
      "(R / 'a.txt').read_text(), (R / 'a.txt').read_bytes(), (R / 'a.txt').stat().st_size, open(R / 'a.txt').read()",
      "[sorted(str(p.relative_to(R)) for p in found) for found in (R.iterdir(), R.glob('*n'), R.glob('in/*/*'), R.glob('**'), R.rglob('?.txt'))]",
      "(R / 'link/deep/..').resolve().relative_to(R), (R / 'link').readlink(), pathlib.Path('a').absolute().parent == pathlib.Path.cwd()",
      "(R / 'x/y').mkdir(parents=True), (R / 'x').mkdir(exist_ok=True), (R / 'x/f').write_text('é', encoding='latin-1')",
      "(R / 'x/f').rename(R / 'x/g').read_bytes(), (R / 'x/g').unlink(), (R / 'x/g').unlink(missing_ok=True)",
      "(R / 'x/g').unlink()",
      "(R / 'x').mkdir()",
    ].map((source) => `(lambda R: (${source}))(pathlib.Path(${JSON.stringify(root)}))`);
  const ours = sources(sampleFolder()).map((source) => withoutMessage(evaluate(source)));
  expect(ours).toEqual(queryPython(sources(sampleFolder())).map(withoutMessage));
});
