//! The names of the rules.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    // Figure 1.
    Var,
    Abs,
    AAbs,
    TAbs,
    TApp,
    AppSyn,
    AppChk,
    // Figure 2. The paper leaves the shim's rule unnamed.
    Shim,
    PHead,
    PTApp,
    PApp,
    PForall,
    PChk,
    PSyn,
    // Figure 4, where `Q` stands for the paper's `?`.
    QHead,
    QTApp,
    QApp,
    QForall,
    QChk,
    QSyn,
    MArr,
    MType,
    MQ,
    MForall,
    MCurr,
    // Ours.
    Num,
    Let,
    LetRec,
    Ann,
    Rcd,
    Proj,
    Pack,
    Unpack,
    Match,
    Hole,
    PSkip,
    QSkip,
    // Ours, under `relaxed`.
    Inst,
    PWait,
    PResume,
    QWait,
    QResume,
    // Ours, with subtyping.
    AppSub,
    Stretch,
    CHint,
    CArg,
    CSolve,
    // The order on types.
    SRefl,
    STop,
    SBot,
    SVar,
    SArrow,
    SRcd,
    SAll,
    SSome,
    SData,
    // The kernel's, for explicit System F, where `F` stands for the textbook's `T-`.
    FVar,
    FAbs,
    FApp,
    FTAbs,
    FTApp,
    FNum,
    FLet,
    FLetRec,
    FRcd,
    FProj,
    FPack,
    FUnpack,
    FMatch,
    FSub,
    /// Stands where a judgment has no rule at all.
    None,
}

impl Rule {
    /// The rule of Figure 2 that this rule of Figure 4 implements.
    pub fn in_specification(self) -> Self {
        match self {
            Self::QHead => Self::PHead,
            Self::QTApp => Self::PTApp,
            Self::QApp => Self::PApp,
            Self::QForall => Self::PForall,
            Self::QChk => Self::PChk,
            Self::QSyn => Self::PSyn,
            Self::QSkip => Self::PSkip,
            Self::QWait => Self::PWait,
            Self::QResume => Self::PResume,
            other => other,
        }
    }

    pub fn name(self) -> String {
        let variant = format!("{self:?}");
        let (family, name) = variant.split_at(1);
        match family {
            _ if self == Self::None => "no rule".to_owned(),
            "F" => format!("T-{name}"),
            "C" | "S" if name.starts_with(char::is_uppercase) => format!("{family}-{name}"),
            _ => variant.replace('Q', "?"),
        }
    }
}
