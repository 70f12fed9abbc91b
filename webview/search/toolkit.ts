import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
  type Button,
  type Checkbox,
  type Dropdown,
  type Option,
  type TextField,
} from '@vscode/webview-ui-toolkit';

/** The only importer of the toolkit, which is no longer maintained and may have to be replaced. */

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodeTextField(),
);

export interface Field extends HTMLElement {
  value: string;
}

export function textField(id: string, label: string, placeholder: string): Field {
  const field = document.createElement('vscode-text-field') as TextField;
  field.id = id;
  field.placeholder = placeholder;
  field.setAttribute('aria-label', label);
  return field;
}

export function dropdown(id: string, label: string): Field {
  const field = document.createElement('vscode-dropdown') as Dropdown;
  field.id = id;
  field.setAttribute('aria-label', label);
  return field;
}

export function setOptions(
  field: Field,
  options: readonly (readonly [value: string, label: string])[],
  chosen = '',
): void {
  field.replaceChildren(
    ...options.map(([value, label]) => {
      const option = document.createElement('vscode-option') as Option;
      option.setAttribute('value', value);
      option.toggleAttribute('selected', value === chosen);
      option.textContent = label;
      return option;
    }),
  );
}

export interface Switch extends HTMLElement {
  checked: boolean;
}

export function checkbox(id: string, label: string): Switch {
  return Object.assign(document.createElement('vscode-checkbox') as Checkbox, { id, textContent: label });
}

export function button(label: string, onClick: () => void): HTMLElement {
  const control = document.createElement('vscode-button') as Button;
  control.appearance = 'secondary';
  control.textContent = label;
  control.addEventListener('click', onClick);
  return control;
}
