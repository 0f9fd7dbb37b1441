// Reads what was typed or pasted for one of the explorer's inputs.
// Each function gives {value}, in SI units, or {fault}, a sentence that says what to give instead.
const boilerlabTyped = (() => {
  "use strict";
  const NUMBER = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*(.*)$/i;
  const plain = (unit) => unit.replace(/[\s^]/g, "").replace("²", "2").replace("³", "3").replace("º", "°").replace("℃", "°C");

  function check(input, value, text) {
    const [least, most] = input.limits, room = 1e-9 * Math.abs(value);
    if (!Number.isFinite(value)) return { fault: `“${text}” is not a number.` };
    if (input.integer && !Number.isInteger(value)) return { fault: `${text} is not a whole number.` };
    if (input.positive && value <= 0) return { fault: `Every run had a value above zero, so the model cannot answer for ${text}.` };
    if ((least !== null && value + room < least) || (most !== null && value - room > most)) {
      return { fault: `${text} is not allowed. Give ${input.allowed}.` };
    }
    return { value };
  }

  function conversion(input, unit) {
    if (!unit) return [input.unit, 1 / input.factor, -input.offset / input.factor];
    // The letter case is free, except for mega, which would be taken for milli.
    const alike = ([known]) => !/^[MМ]/.test(known) && plain(known).toLowerCase() === plain(unit).toLowerCase();
    return input.units.find(([known]) => plain(known) === plain(unit)) ?? input.units.find(alike);
  }

  function read(input, typed) {
    const text = typed.trim(), found = NUMBER.exec(text.replace(/^[−–]/, "-").replace(/(\d)\s(?=\d{3}(\D|$))/g, "$1"));
    if (!text) return { fault: "Type a value." };
    if (!found) return { fault: `“${text}” is not a number.` };
    const [, number, unit] = found, scale = conversion(input, unit);
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(number)) {
      return { fault: `The comma in ${number} may mark decimals or thousands. Use a point, or leave it out.` };
    }
    if (!scale) {
      const known = input.units.slice(0, 5).map(([name]) => name).join(", ");
      return { fault: `Cannot use the unit “${unit}” here. Give a number${known && `, alone or with one of ${known}`}.` };
    }
    const value = Number((Number(number.replace(",", ".")) * scale[1] + scale[2]).toPrecision(14));
    return check(input, value, unit || !input.unit ? text : `${text}\u00a0${input.unit}`);
  }

  return { read, check };
})();
