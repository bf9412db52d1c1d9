// AssemblyScript's number types, which are plain numbers to TypeScript. The kernel's build drops imports of this file.
export type i32 = number;
export type f64 = number;
