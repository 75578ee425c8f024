import type { ComponentChildren } from "preact";

interface SelectProps<T> {
  label: string;
  options: readonly (readonly [value: T, title: string])[];
  value: T;
  onChange: (value: T) => void;
  class?: string;
  id?: string;
}

export function Select<T extends string | number>({
  label,
  options,
  value,
  onChange,
  ...rest
}: SelectProps<T>) {
  const choose = (index: number) => {
    const option = options[index];
    if (option) onChange(option[0]);
  };
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => choose(event.currentTarget.selectedIndex)}
      {...rest}
    >
      {options.map(([each, title]) => (
        <option key={each} value={each}>
          {title}
        </option>
      ))}
    </select>
  );
}

interface ButtonProps {
  onClick: () => unknown;
  children: ComponentChildren;
  class?: string;
  title?: string;
  disabled?: boolean;
  "aria-label"?: string;
  "aria-pressed"?: boolean;
  "aria-expanded"?: boolean;
}

export function Button({ onClick, class: look = "small", ...rest }: ButtonProps) {
  return <button type="button" class={look} onClick={() => onClick()} {...rest} />;
}

export function Checkbox({
  checked,
  onChange,
  children,
}: {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ComponentChildren;
}) {
  return (
    <label class="check">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />{" "}
      {children}
    </label>
  );
}
