// Starts `lexfst lsp`. All that the editor shows, colours included, comes from that server.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["lexc", "twolc", "xfst", "pmatch", "sfst"];
// These have no language of ours, but the server marks their errors and failing tests.
const OTHER_FILES = "**/{lexfst.toml,*.yaml,*.yml,*.pairtest}";
const SETTING = "lexfst.path";
const PATIENCE_MS = 30_000;

let client: LanguageClient | undefined;
let latestRestart = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand("lexfst.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SETTING)) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  await latestRestart;
  await stop();
}

/** Restarts take turns, so that there are never two servers. */
function restart(): void {
  latestRestart = latestRestart
    .then(stop)
    .then(start)
    .catch((failure: unknown) => void vscode.window.showErrorMessage(`lexfst: ${asText(String(failure))}`));
}

async function stop(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) await stopping.dispose();
}

async function start(): Promise<void> {
  if (!vscode.workspace.isTrusted) return;
  const program = configuredProgram();
  try {
    await promisify(execFile)(program, ["--version"], { timeout: PATIENCE_MS });
  } catch (failure) {
    void reportUnusable(program, failure as NodeJS.ErrnoException);
    return;
  }
  const documentSelector = [
    ...LANGUAGES.map((language) => ({ scheme: "file", language })),
    { scheme: "file", pattern: OTHER_FILES },
  ];
  client = new LanguageClient("lexfst", "lexfst", { command: program, args: ["lsp"] }, { documentSelector });
  await client.start();
}

function configuredProgram(): string {
  const given = vscode.workspace.getConfiguration().get<string>(SETTING, "").trim() || "lexfst";
  if (given.startsWith("~/")) return path.join(homedir(), given.slice(2));
  return given.includes("/") ? path.resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "", given) : given;
}

async function reportUnusable(program: string, failure: NodeJS.ErrnoException): Promise<void> {
  const problem = failure.code === "ENOENT" ? "was not found" : `could not be run: ${failure.message}`;
  const advice = `Install lexfst, and put its full path in the setting ${SETTING}.`;
  const message = asText(`The program "${program}" ${problem}. ${advice}`);
  if (await vscode.window.showErrorMessage(message, "Open the Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

/** A notification would show [text](target) as a link, which can run a command. */
function asText(message: string): string {
  return message.replaceAll("](", "] (");
}
