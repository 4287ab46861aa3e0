//! `--derive`.

use clap::Args;
use exprloom::session::Session;

#[derive(Args)]
pub struct DeriveFlag {
    /// Use the derivative with respect to this variable. Repeat it for higher derivatives
    #[arg(long = "derive", value_name = "NAME")]
    variables: Vec<String>,
}

impl DeriveFlag {
    pub fn is_given(&self) -> bool {
        !self.variables.is_empty()
    }

    pub fn apply(&self, session: Session) -> Session {
        self.variables.iter().fold(session, Session::derivative)
    }
}
