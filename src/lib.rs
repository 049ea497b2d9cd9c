mod base;
mod explain;
mod infer;
mod syntax;
mod system_f;
