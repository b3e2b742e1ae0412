import { randomUUID } from "node:crypto";

const ID_DIGITS = 11;

export const newChangeId = (): string => `c${randomUUID().slice(-ID_DIGITS)}`;
export const newTurnId = (): string => `t${randomUUID().slice(-ID_DIGITS)}`;
