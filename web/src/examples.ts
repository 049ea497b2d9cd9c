import annotations from "../examples/annotations.slti";
import church from "../examples/church.slti";
import data from "../examples/data.slti";
import homework from "../examples/homework.slti";
import interpreter from "../examples/interpreter.slti";
import mistakes from "../examples/mistakes.slti";
import paper from "../examples/paper.slti";
import parser from "../examples/parser.slti";
import shapes from "../examples/shapes.slti";
import strategies from "../examples/strategies.slti";
import textbook from "../examples/textbook.slti";
import tree from "../examples/tree.slti";

export interface Example {
  title: string;
  name: string;
  text: string;
}

export const FIRST: Example = { title: "The paper's example", name: "paper.slti", text: paper };

export const EXAMPLES: Example[] = [
  FIRST,
  { title: "Five strategies", name: "strategies.slti", text: strategies },
  { title: "Which annotations are needed", name: "annotations.slti", text: annotations },
  { title: "Mistakes to mend", name: "mistakes.slti", text: mistakes },
  { title: "Data, records and match", name: "data.slti", text: data },
  { title: "An interpreter, in a state monad", name: "interpreter.slti", text: interpreter },
  { title: "Parser combinators", name: "parser.slti", text: parser },
  { title: "A balanced search tree", name: "tree.slti", text: tree },
  { title: "Shapes, with subtyping", name: "shapes.slti", text: shapes },
  { title: "Church encodings", name: "church.slti", text: church },
  { title: "Existential types, in textbook syntax", name: "textbook.slti", text: textbook },
  { title: "A homework that marks itself", name: "homework.slti", text: homework },
];
