import assert from 'node:assert/strict';
import { shellEdits } from '../../../src/core/transcripts/edits/shell-edits';
import { addedBy } from '../../support/reading';

function check(title: string, command: string, expected: Record<string, string[]>, failure?: string): void {
  it(title, () => {
    const edits = shellEdits(command, '/app', failure);
    assert.deepEqual(Object.fromEntries(edits.map((edit) => [edit.path, addedBy(edit)])), expected);
  });
}

describe('Edits through the shell', () => {
  check('reads a here-document', "cat > a.js <<'EOF'\nconst a = `$b`;\nEOF", { '/app/a.js': ['const a = `$b`;'] });
  check('unescapes an unquoted one', 'cat <<EOF >> a.sh\necho \\$HOME\nEOF', { '/app/a.sh': ['echo $HOME'] });
  check('follows cd', 'cd lib && tee "my file.js" <<E\nx\nE', { '/app/lib/my file.js': ['x'] });
  check('reads printf', "printf '%s\\n' one two >> list.txt", { '/app/list.txt': ['one', 'two'] });
  check('reads a substitution', "sed -i '' 's/retries = 2/retries = 5/' a.py", { '/app/a.py': ['retries = 5'] });
  check('reads a Perl one-liner', "perl -pi -e 's|oldName|newName|g' a.go", { '/app/a.go': ['newName'] });
  check(
    'takes from a Python script what it puts in, not what it looks for',
    `python3 - <<'EOF'\np = Path("a.py")\nold = "return cached_value"\nnew = "return refreshed_value"\np.write_text(p.read_text().replace(old, new))\nprint("patched the file fine")\nEOF`,
    { '/app/a.py': ['return refreshed_value'] },
  );
  check('reads a Node script', `node -e "fs.writeFileSync('a.js', 'export const limit = 5;')"`, {
    '/app/a.js': ['export const limit = 5;'],
  });
  check('sees no edit in a search', "grep -n 'a > b' a.js 2>/dev/null | sed -n 1,5p", {});
  check('sees no edit in a commit message', 'git commit -F - <<EOF\nFix a > b\nEOF', {});
  check(
    'sees no edit in a script that only reads',
    `python3 -c "print(open('a.py').read().count('some long text'))"`,
    {},
  );
  check('keeps an edit when a later step fails', 'cat > a.js <<E\nx\nE\nnpm test', { '/app/a.js': ['x'] }, '1 failing');
  check('drops an edit that itself failed', 'cat > a.js <<E\nx\nE\nnpm test', {}, 'a.js: Permission denied');

  it('reads a move into a folder', () => {
    const [{ path, movedFrom } = {}] = shellEdits('git mv a.js lib/', '/app');
    assert.deepEqual([movedFrom, path], ['/app/a.js', '/app/lib/a.js']);
  });
});

describe('Edits through PowerShell', () => {
  function check(title: string, command: string, expected: Record<string, string[]>): void {
    it(title, () => {
      const edits = shellEdits(command, 'c:/app', undefined, 'powershell');
      assert.deepEqual(Object.fromEntries(edits.map((edit) => [edit.path, addedBy(edit)])), expected);
    });
  }

  check('reads a backslash as part of a path', 'echo "let a = 1" > src\\a.js', { 'c:/app/src/a.js': ['let a = 1'] });
  check('reads a here-string', "@'\nlet a = `$b`;\n'@ | Out-File -FilePath a.js", { 'c:/app/a.js': ['let a = `$b`;'] });
  check('follows a variable', "$text = 'it''s'; Add-Content -Path a.txt -Value $text", { 'c:/app/a.txt': ["it's"] });
  check('follows Set-Location', "Set-Location lib; Set-Content a.js 'x'", { 'c:/app/lib/a.js': ['x'] });
  check('reads a .NET call', "[System.IO.File]::WriteAllText('a.js', 'let a')", { 'c:/app/a.js': ['let a'] });
  check('reads a replacement', "(Get-Content a.py) -replace 'tries = 2', 'tries = 5' | Set-Content a.py", {
    'c:/app/a.py': ['tries = 5'],
  });
  check('sees no edit in a search', "Get-Content a.js | Select-String 'a > b' 2>$null", {});
});
