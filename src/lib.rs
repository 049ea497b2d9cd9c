mod base;
mod infer;
mod syntax;
mod system_f;
