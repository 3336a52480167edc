import js from "@eslint/js";
import globals from "globals";

export default [{
  files: ["fmi/viewer/page/*.js"],
  languageOptions: { globals: globals.browser },
  rules: {
    ...js.configs.recommended.rules,
    eqeqeq: "error",
    "no-var": "error",
    "no-eval": "error",
    // A user's text must stay text.
    "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))],
  },
}];
