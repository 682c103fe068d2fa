// ESLint is run from the top of the project, so that it reaches the pages in src. The paths here
// are relative to that folder.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["web/tests/**"], languageOptions: { globals: globals.node } },
];
