// `npm run check` runs this from the folder above, so that it also reaches the exported page's scripts.
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig({ ignores: ["web/dist", "web/generated"] }, js.configs.recommended, {
  files: ["**/*.ts", "src/**/*.js"],
  extends: [typescript.configs.strictTypeChecked],
  languageOptions: { parserOptions: { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname } },
  // `tsc` knows the browser's names.
  rules: { "no-undef": "off" },
});
