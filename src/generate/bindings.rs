//! The header's declarations in Fortran.

use cbindgen::Bindings;
use cbindgen::ir::{Documentation, Function, ItemContainer, Literal, Struct, Type};

/// The structs that the module hides behind a more native type of the same name.
const HIDDEN: [&str; 2] = ["config", "host_operator"];

pub fn constants_and_structs(c: &Bindings) -> String {
    let mut text = String::new();
    for item in &c.items {
        match item {
            ItemContainer::Enum(enumeration) => {
                text += &comment(&enumeration.documentation, "  ");
                for variant in &enumeration.variants {
                    let name = &variant.export_name;
                    let value = number(variant.discriminant.as_ref().expect("a number"));
                    text += &format!("  integer, parameter, public :: {name} = {value}\n");
                }
                text += "\n";
            }
            ItemContainer::Struct(item) if item.export_name.starts_with("kg3_") => {
                text += &derived_type(item);
            }
            _ => {}
        }
    }
    text
}

fn number(literal: &Literal) -> String {
    match literal {
        Literal::Expr(digits) => digits.clone(),
        Literal::PostfixUnaryOp { op, value } => format!("{op}{}", number(value)),
        other => panic!("{other:?} is not a number"),
    }
}

fn comment(documentation: &Documentation, indent: &str) -> String {
    documentation.doc_comment.iter().map(|line| format!("{indent}!>{line}\n")).collect()
}

fn derived_type(item: &Struct) -> String {
    let name = struct_name(&item.export_name);
    let is_public = name == item.export_name;
    let comment = |doc, indent| if is_public { comment(doc, indent) } else { String::new() };
    let access = if is_public { ", public" } else { "" };
    let mut text =
        comment(&item.documentation, "  ") + &format!("  type{access}, bind(c) :: {name}\n");
    for field in &item.fields {
        let (element, extent) = match &field.ty {
            Type::Array(element, len) => (scalar(element), format!("({})", len.as_str())),
            other => (scalar(other), String::new()),
        };
        let zero = match element.as_str() {
            "type(c_ptr)" => "c_null_ptr",
            "type(c_funptr)" => "c_null_funptr",
            _ => "0",
        };
        text += &comment(&field.documentation, "    ");
        text += &format!("    {element} :: {}{extent} = {zero}\n", field.name);
    }
    text + "  end type\n\n"
}

fn struct_name(name: &str) -> String {
    let (_, stem) = name.split_once('_').expect("a prefix");
    if HIDDEN.contains(&stem) { format!("c_{stem}") } else { name.to_owned() }
}

/// The type of a value. Those with a name are callbacks, except the status.
fn scalar(ty: &Type) -> String {
    match ty {
        Type::Primitive(primitive) => match primitive.to_repr_rust() {
            "f64" => "real(c_double)",
            "f32" => "real(c_float)",
            "usize" => "integer(c_size_t)",
            "i32" | "u32" => "integer(c_int32_t)",
            "u64" => "integer(c_int64_t)",
            other => panic!("{other} has no Fortran type"),
        },
        Type::Path(path) if path.export_name() == "kg3_status" => "integer(c_int32_t)",
        Type::Path(_) | Type::FuncPtr { .. } => "type(c_funptr)",
        _ => "type(c_ptr)",
    }
    .to_owned()
}

/// Pointers become references, so that no array of the caller's has to be a target.
fn dummy(name: &str, ty: &Type) -> String {
    let by_value = format!("{}, value :: {name}", scalar(ty));
    let Type::Ptr { ty: pointee, is_const, .. } = ty else { return by_value };
    let element = match &**pointee {
        _ if name == "buffer" => "integer(c_int8_t)".to_owned(),
        Type::Primitive(primitive) if primitive.to_repr_rust() == "c_void" => return by_value,
        Type::Path(path) if path.export_name().ends_with("_solver") => return by_value,
        Type::Path(path) => format!("type({})", struct_name(path.export_name())),
        other => scalar(other),
    };
    let is_array = element.starts_with("real") || ["buffer", "bins", "powers"].contains(&name);
    let intent = if *is_const { "in" } else { "inout" };
    format!("{element}, intent({intent}) :: {name}{}", if is_array { "(*)" } else { "" })
}

/// The names of a function's arguments, and their declarations.
fn arguments(function: &Function) -> (Vec<&str>, Vec<String>) {
    let named = function.args.iter().map(|arg| (arg.name.as_deref().expect("a name"), &arg.ty));
    named.map(|(name, ty)| (name, dummy(name, ty))).unzip()
}

/// The interfaces, and the dispatchers, that `procedures` use.
///
/// kg3_name is c_name64 and kg3f_name is c_name32. The dispatcher c_name takes a kg3_solver, and
/// calls the one of its kind. A function with no precision is just c_name.
pub fn calls(c: &Bindings, procedures: &str) -> (String, String) {
    let find = |name: String| c.functions.iter().find(|function| function.path.name() == name);
    let (mut interfaces, mut dispatchers) = (Vec::new(), String::new());
    for function in &c.functions {
        let Some(stem) = function.path.name().strip_prefix("kg3_") else { continue };
        let is_used = |suffix| procedures.contains(&format!("c_{stem}{suffix}("));
        match find(format!("kg3f_{stem}")) {
            Some(single) if is_used("") || is_used("64") => {
                interfaces.push(interface(function, &format!("c_{stem}64")));
                interfaces.push(interface(single, &format!("c_{stem}32")));
                if is_used("") {
                    dispatchers += &dispatcher(function, stem);
                }
            }
            None => interfaces.push(interface(function, &format!("c_{stem}"))),
            Some(_) => {}
        }
    }
    (format!("  interface\n{}  end interface\n\n", interfaces.join("\n")), dispatchers)
}

fn interface(function: &Function, name: &str) -> String {
    let (names, dummies) = arguments(function);
    let (result, names, label) = (scalar(&function.ret), names.join(", "), function.path.name());
    let dummies: String = dummies.iter().map(|dummy| format!("      {dummy}\n")).collect();
    format!(
        "    {result} function {name}({names}) bind(c, name=\"{label}\")
      import
{dummies}    end function
"
    )
}

fn dispatcher(function: &Function, stem: &str) -> String {
    let (names, dummies) = arguments(function);
    let rest: String = names[1..].iter().map(|name| format!(", {name}")).collect();
    let dummies: String = dummies[1..].iter().map(|dummy| format!("    {dummy}\n")).collect();
    format!(
        "  recursive integer function c_{stem}(solver{rest}) result(code)
    type(kg3_solver), intent(in) :: solver
{dummies}    if (.not. is_live(solver)) then
      code = KG3_ERROR_INVALID_SOLVER
    else if (solver%config%kind == real64) then
      code = c_{stem}64(solver%handle{rest})
    else
      code = c_{stem}32(solver%handle{rest})
    end if
  end function

"
    )
}
