"use strict";
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("kaossync").get("path");
  client = new LanguageClient("kaossync", "kaossync", { command, args: ["lsp"] }, {
    // The server passes over a file that belongs to no workspace.
    documentSelector: ["json", "jsonc", "bsystem"].map((language) => ({ scheme: "file", language })),
    initializationOptions: { reloadsFiles: true },
  });
  // VS Code reloads a file by itself.
  client.onNotification("kaossync/reload", () => {});
  return client.start();
};

exports.deactivate = () => client?.stop();
