import { defineConfig } from "vitest/config";

export default defineConfig({ test: { include: ["test/recording/real-clients.ts"], testTimeout: 120_000 } });
