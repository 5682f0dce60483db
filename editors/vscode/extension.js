// Starts `gainsay lsp` for the languages that package.json declares.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function start() {
  const settings = vscode.workspace.getConfiguration("gainsay");
  const command = settings.get("path", "gainsay");
  const documentSelector = ["gsy", "tdl", "nltk"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient(
    "gainsay",
    "Gainsay",
    { command, args: ["lsp"] },
    { documentSelector, initializationOptions: { grammars: settings.get("grammars", []) } },
  );
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Could not run "${command} lsp". Install Gainsay, or set gainsay.path to the program.`,
    );
  }
}

/** @returns {Promise<void>} */
async function deactivate() {
  const last = client;
  client = undefined;
  if (last?.isRunning()) {
    await last.stop();
  }
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
async function activate(context) {
  const restart = () => deactivate().then(start);
  context.subscriptions.push(
    vscode.commands.registerCommand("gainsay.restart", restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("gainsay")) {
        void restart();
      }
    }),
  );
  await start();
}

module.exports = { activate, deactivate };
