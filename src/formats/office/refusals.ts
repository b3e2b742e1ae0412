import { PinfoldError } from "../../errors.js";

export function passwordRefusal(): PinfoldError {
  return new PinfoldError("locked", "The Office file is protected by a password. Ask for a copy without it.");
}

export function typeRefusal(type: string, modern: string): PinfoldError {
  return new PinfoldError("unsupported", `This is ${type}. Save it as ${modern}, and read that.`);
}
