//! What only Tcl needs: strings, commands, and variables that are looked up as it runs.
//!
//! The host's own value type has all of these. For a device's they are errors.

use super::lower::Lowering;
use super::plan::Value;
use crate::ir::NodeId;
use crate::operation::TclOperation;
use crate::vm::{Number, NumberType};

impl<T: Number> Lowering<'_, T> {
    pub(super) const IS_HOST_TCL: bool = T::TYPE.0 == NumberType::HOST_TCL.0;

    pub(super) fn text(&mut self, node: NodeId, text: &str) -> Value {
        if !Self::IS_HOST_TCL {
            self.site(node).not_on_a_device("strings");
            return Value::None;
        }
        self.literal(node, text, T::parse(text))
    }

    /// Leaves the value of `$name` on the stack.
    pub(super) fn look_up(&mut self, node: NodeId, name: &str) {
        let (name, first) = (self.text(node, name), self.values.len());
        self.values.push(name);
        self.values[first] = self.call(node, TclOperation::Variable as u32, first);
    }

    /// On a device, reports the operation at once, and says that its operands need no look.
    pub(super) fn refuses(&mut self, node: NodeId, operation: TclOperation) -> bool {
        if !Self::IS_HOST_TCL {
            self.site(node).not_on_a_device(match operation {
                TclOperation::Command => "commands",
                TclOperation::Random | TclOperation::Seed => "random numbers",
                TclOperation::Element => "arrays with a computed index",
                _ => "strings",
            });
        }
        !Self::IS_HOST_TCL
    }
}
