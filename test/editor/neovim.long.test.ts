import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createTypedProject } from '../check/support.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';
import { FILES, LIST } from './project.js';

const neovim = findProgram('nvim', 'neovim');

const DRIVER = `
local function wait(what, is_done) assert(vim.wait(40000, is_done, 20), 'timed out waiting for ' .. what) end
local function ask(method, extra)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), extra or {})
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 40000))
  return answer.result
end
local seen = {}

vim.cmd('edit ${LIST}')
vim.cmd('%s/room.name/room.nmae/')
wait('a diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
local fault = vim.diagnostic.get(0)[1]
seen.fault = { fault.lnum + 1, fault.message }

vim.fn.search('nmae')
vim.cmd('normal! l')
seen.offered = ask('completion')[1].label
vim.cmd('undo')
wait('the diagnostic to go', function() return #vim.diagnostic.get(0) == 0 end)

vim.fn.cursor(1, 1)
vim.fn.search('has_screen')
seen.definition = vim.fn.fnamemodify(vim.uri_to_fname(ask('definition')[1].uri), ':t')
vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'has_beamer' }), 'utf-16')
vim.cmd('wall')
vim.fn.writefile({ vim.json.encode(seen) }, 'seen.json')`;

test.skipIf(!neovim)(
  'Neovim, set up as the manual says, shows faults, completes and renames',
  { timeout: 180_000 },
  () => {
    const [, setUp] = /```lua\n(.*?)```/s.exec(readFileSync('docs/editors.md', 'utf8'));
    const home = createTempDirectory({ 'config/nvim/plugin/albatross.lua': setUp, 'driver.lua': DRIVER });
    const project = createTypedProject(FILES);
    mkdirSync(join(project, 'node_modules/.bin'));
    symlinkSync(resolve('dist/cli/albatross.js'), join(project, 'node_modules/.bin/albatross'));
    const places = ['config', 'data', 'state', 'cache'].map((name) => [
      `XDG_${name.toUpperCase()}_HOME`,
      join(home, name),
    ]);
    const { stderr } = spawnSync(
      neovim,
      ['--headless', '-n', '-c', `luafile ${join(home, 'driver.lua')}`, '-c', 'qall!'],
      {
        cwd: project,
        env: { ...process.env, ...Object.fromEntries(places) },
        encoding: 'utf8',
        timeout: 170_000,
      },
    );
    const read = (name) => readFileSync(join(project, name), 'utf8');
    expect(stderr).not.toMatch(/error/i);
    expect(JSON.parse(read('seen.json'))).toEqual({
      fault: [3, 'Room has no attribute "nmae"; did you mean "name"?'],
      offered: 'name',
      definition: 'rooms.ts',
    });
    expect(read('rooms.ts')).toBe(FILES['rooms.ts'].replaceAll('hasScreen', 'hasBeamer'));
    expect(read(LIST)).toBe(FILES[LIST].replace('has_screen', 'has_beamer'));
  },
);
