"""Bring config/schema.json and docs/reference/ up to date."""

from tools.generated import ROOT, generated_files

for name, text in generated_files().items():
    (ROOT / name).parent.mkdir(exist_ok=True)
    (ROOT / name).write_text(text, encoding="utf-8")
    print(f"Wrote {name}")
