// "Your turn": the student types a number, and gets a hint if it is wrong.

class Quiz {
  constructor(onRight) {
    this.element = make("div", "rb-quiz");
    this.prompt = make("span");
    this.input = make("input", "rb-answer");
    this.input.setAttribute("aria-label", "Your answer");
    this.input.autocomplete = "off";
    this.hint = make("div", "rb-hint");
    this.hint.setAttribute("aria-live", "polite");
    const check = () => {
      const hint = this.judge(this.input.value);
      if (hint === null) return onRight();
      this.hint.textContent = hint;
      this.input.select();
    };
    this.element.append(this.prompt, this.input, makeButton("rb-check", "Check", check), this.hint);
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      event.stopPropagation();
      check();
    });
  }

  ask(question) {
    this.element.hidden = !question;
    if (!question || question === this.question) return;
    this.question = question;
    this.misses = 0;
    this.prompt.textContent = question.prompt;
    this.input.value = "";
    this.hint.textContent = "";
  }

  // null for a right answer, otherwise something to help.
  judge(typed) {
    const { answer, tolerance, slips, hints } = this.question;
    const text = typed.trim().replace(/[−–]/, "-").replace(",", ".");
    if (text === "" || !Number.isFinite(Number(text))) return "Type a number, such as 4 or -2.5.";
    const near = (value) => Math.abs(Number(text) - value) <= tolerance;
    if (near(answer)) return null;
    const general = hints[Math.min(this.misses++, hints.length - 1)];
    const slip = this.misses < 3 && slips.find(([value]) => near(value));
    return `Not yet. ${slip ? slip[1] : general}`;
  }
}
