import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

const forbidImports = (files, group, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
});

export default tseslint.config(
  { ignores: ["dist", "**/*.generated.ts"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["{src,offline,ui,cli,bench,scripts}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // An override must repeat all of its arguments in AssemblyScript, used or not.
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] } },
  forbidImports(
    ["src/**"],
    ["**/offline/**", "**/ui/**", "**/cli/**", "ml-matrix"],
    "The runtime depends on nothing offline.",
  ),
  forbidImports(["offline/**"], ["**/ui/**", "**/cli/**"], "Imports point from cli/ and ui/ to offline/, never back."),
  forbidImports(["ui/**"], ["**/cli/**"], "Imports point from cli/ to ui/, never back."),
);
