// The packed extension in a real VS Code: code-server on loopback, driven by headless Chromium.
// With LEXFST_SCREENSHOT set, the first test saves a picture of the editor under that name.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { test, type TestContext } from "node:test";
import { chromium, type Page } from "playwright-core";

const ROOT = path.resolve(__dirname, "../../..");
const OPTIONS = { timeout: 180_000 };
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.hover.above": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "telemetry.telemetryLevel": "off",
};

function found(program: string): string {
  const candidates = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, program));
  return candidates.find(existsSync) ?? assert.fail(`${program} is not on PATH`);
}

/** A new folder, which `open` removes after the test. It has a copy of the Turkish example in turkish/. */
function scratch(): string {
  const home = mkdtempSync(path.join(tmpdir(), "lexfst-"));
  cpSync(path.join(ROOT, "examples/turkish"), path.join(home, "turkish"), { recursive: true });
  return home;
}

/** Opens nouns.lexc in a new VS Code that has the extension, which is set to start `program`. */
async function open(context: TestContext, home: string, program: string, isTrusted: boolean): Promise<Page> {
  for (const [scope, settings] of Object.entries({ User: QUIET_SETTINGS, Machine: { "lexfst.path": program } })) {
    mkdirSync(path.join(home, "data", scope), { recursive: true });
    writeFileSync(path.join(home, "data", scope, "settings.json"), JSON.stringify(settings));
  }
  // code-server needs the release of Node that is installed beside it.
  const PATH = [path.dirname(found("code-server")), process.env.PATH].join(path.delimiter);
  const env = { ...process.env, PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const folders = ["--user-data-dir", path.join(home, "data"), "--extensions-dir", path.join(home, "extensions")];
  execFileSync(found("code-server"), [...folders, "--install-extension", path.join(ROOT, "dist/lexfst.vsix")], { env });
  const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-telemetry", "--disable-update-check"];
  const trust = isTrusted ? ["--disable-workspace-trust"] : [];
  const server = spawn(found("code-server"), [...folders, ...flags, ...trust], { env, detached: true });
  const browser = await chromium.launch({ executablePath: found("chromium"), args: ["--disable-quic"] });
  context.after(async () => {
    await browser.close();
    if (server.pid) process.kill(-server.pid, "SIGKILL");
    await once(server, "exit");
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });
  const address = await new Promise<string>((resolve) => {
    createInterface(server.stdout).on("line", (line) => {
      const listening = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line);
      if (listening) resolve(listening[1]);
    });
  });
  const page = await browser.newPage({ viewport: { width: 1100, height: 960 } });
  page.setDefaultTimeout(30_000);
  await page.route((url) => url.hostname !== "127.0.0.1", (route) => route.abort());
  await page.goto(`${address}/?folder=${encodeURIComponent(path.join(home, "turkish"))}`);
  await page.getByRole("treeitem", { name: "nouns.lexc" }).dblclick();
  await text(page, "LEXICON").waitFor();
  return page;
}

function text(page: Page, part: string) {
  return page.locator(".view-line > span > span", { hasText: part }).first();
}

async function goToLine(page: Page, line: number): Promise<void> {
  await page.keyboard.press("Control+g");
  await page.locator(".quick-input-widget input").first().fill(`:${String(line)}`);
  await page.keyboard.press("Enter");
}

void test("it marks an error, colours the text and shows forms", OPTIONS, async (context) => {
  const page = await open(context, scratch(), found("lexfst"), true);
  await page.getByText("LEXICON", { exact: true }).first().waitFor(); // a span of its own, so it has its colour
  const parts = [page.getByText("LEXICON", { exact: true }).first(), text(page, "+Pl"), text(page, "house")];
  const colours = await Promise.all(parts.map((part) => part.getAttribute("class")));
  assert.equal(new Set(colours).size, parts.length);

  await goToLine(page, 13);
  await page.keyboard.insertText("dolap:dolaB  Noun ;  ! cupboard\n");
  await goToLine(page, 11);
  await page.keyboard.insertText("masa         Noun    ! table\n");
  await page.locator(".squiggly-error").first().waitFor();
  await page.keyboard.press("Control+Shift+m");
  await page.getByRole("treeitem", { name: /expected ';' after 'Noun'/ }).waitFor();

  await text(page, "dolap").hover({ position: { x: 12, y: 8 } });
  await page.locator(".monaco-hover", { hasText: /dolap\+N\+Acc\s+dolabı/ }).waitFor();
  const picture = process.env.LEXFST_SCREENSHOT;
  if (picture) await page.screenshot({ path: picture, animations: "disabled" });

  await goToLine(page, 11);
  await page.keyboard.press("Control+/");
  await page.locator(".view-line", { hasText: /^!\smasa/ }).waitFor();
});

void test("it says which program is missing", OPTIONS, async (context) => {
  const page = await open(context, scratch(), "no-such-lexfst", true);
  await page.getByText(/The program "no-such-lexfst" was not found/).first().waitFor();
  await page.getByRole("button", { name: "Open the Setting" }).waitFor();
});

void test("it runs nothing until the folder is trusted", OPTIONS, async (context) => {
  const home = scratch();
  const [spy, log] = [path.join(home, "spy"), path.join(home, "spy.log")];
  symlinkSync(found("lexfst"), `${spy}.real`);
  writeFileSync(spy, '#!/bin/sh\necho "$@" >> "$0.log"\nexec "$0.real" "$@"\n', { mode: 0o755 });
  const page = await open(context, home, spy, false);
  await page.getByRole("button", { name: "lexc", exact: true }).waitFor(); // the extension is there
  await page.waitForTimeout(5000);
  assert.ok(!existsSync(log));

  await page.getByRole("button", { name: /Restricted Mode/ }).first().click();
  await page.getByRole("button", { name: /^Trust/ }).first().click();
  await page.locator(".workspace-trust-editor.trusted").waitFor();
  await page.getByText("LEXICON", { exact: true }).first().waitFor({ state: "attached" });
  assert.match(readFileSync(log, "utf8"), /^lsp/m);
});
