/** A pure function that keeps its answers. It forgets them all beyond `most`, so no input can make it grow for ever. */
export function memoize<Argument, Answer>(
  answerTo: (argument: Argument) => Answer,
  most: number,
): (argument: Argument) => Answer {
  const answers = new Map<Argument, Answer>();
  return (argument) => {
    let answer = answers.get(argument);
    if (answer === undefined) {
      answer = answerTo(argument);
      if (answers.size >= most) answers.clear();
      answers.set(argument, answer);
    }
    return answer;
  };
}
