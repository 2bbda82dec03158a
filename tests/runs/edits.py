"""What people do between runs. Each edit returns the cases that it puts out of date."""

import os
import re
import shutil
from contextlib import contextmanager


def cases(project, regions=None, efficacies=None):
    return {
        (region, efficacy)
        for region in regions or project.contacts
        for efficacy in efficacies or project.study["sweep"]["efficacy"]
    }


def _new_number(random):
    """Never met before, so never cached."""
    return f"{random.uniform(1, 9):.9f}"


@contextmanager
def keeping_its_time(path):
    before = path.stat()
    yield
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def edit_a_row(project, random):
    region = random.choice(list(project.contacts))
    project.contacts[region][random.choice([0, 3])] = _new_number(random)
    project.save()
    return cases(project, [region])


def edit_a_row_under_the_old_time(project, random):
    with keeping_its_time(project.folder / "contacts.csv"):
        return edit_a_row(project, random)


def edit_an_r0(project, random):
    region = random.choice(list(project.contacts))
    project.r0[region] = _new_number(random)
    project.save()
    return cases(project, [region])


def add_a_region_in_front(project, random):
    region = f"New {random.randrange(10**9)}"
    project.contacts = {region: [3, 6, 2, 5]} | project.contacts
    project.r0[region] = 3
    project.save()
    return cases(project, [region])


def remove_a_region(project, random):
    if len(project.contacts) > 1:
        del project.contacts[random.choice(list(project.contacts))]
    project.save()
    return set()


def add_to_the_sweep(project, random):
    values = project.study["sweep"]["efficacy"]
    values.insert(random.randrange(len(values)), value := random.uniform(0.5, 1))
    project.save()
    return cases(project, None, [value])


def describe_the_study(project, random):
    project.study["description"] = f"Take {random.randrange(10**9)}"
    project.save()
    return set()


def edit_inside_a_folder(project, random):
    with keeping_its_time(project.folder / "prices"):
        project.write(f"prices/{random.choice(['dose', 'visit'])}.txt", _new_number(random))
    return cases(project)


def edit_the_plugin(project, random):
    plugin = project.folder / "site/toy_model.py"
    line = re.search("OFFSET = .*", plugin.read_text(encoding="utf-8"))[0]
    project.replace(plugin, line, f"OFFSET = {_new_number(random)}")
    return cases(project)


def upgrade_the_plugin(project, random):
    project.write("site/toy.dist-info/METADATA", f"Name: toy\nVersion: {_new_number(random)}\n")
    return cases(project)


def touch_the_files(project, random):
    for name in ("contacts.csv", "r0.csv", "config.yaml", "prices/dose.txt", "site/toy_model.py"):
        (project.folder / name).touch()
    return set()


def save_again_from_a_spreadsheet(project, random):
    for name in ("contacts.csv", "population.csv", "r0.csv"):
        path = project.folder / name
        lines = path.read_text(encoding="utf-8-sig").replace('"', "").splitlines()
        quoted = ['"' + line.replace(",", '","') + '"\r\n' for line in lines]
        path.write_bytes("".join(quoted).encode("utf-8-sig"))
    return set()


def delete_snakemakes_folder(project, random):
    shutil.rmtree(project.folder / ".snakemake", ignore_errors=True)
    return set()


def delete_a_result(project, random):
    (project.results / random.choice(sorted(project.files()))).unlink()
    return set()


def truncate_a_result(project, random):
    path = project.results / random.choice(sorted(project.files()))
    with keeping_its_time(path):
        os.truncate(path, path.stat().st_size // 2)
    return set()


def delete_our_folder(project, random):
    shutil.rmtree(project.results / ".vaxflow", ignore_errors=True)
    return cases(project)


EDITS = [
    edit_a_row,
    edit_a_row_under_the_old_time,
    edit_an_r0,
    add_a_region_in_front,
    remove_a_region,
    add_to_the_sweep,
    describe_the_study,
    edit_inside_a_folder,
    edit_the_plugin,
    upgrade_the_plugin,
    touch_the_files,
    save_again_from_a_spreadsheet,
    delete_snakemakes_folder,
    delete_a_result,
    truncate_a_result,
    delete_our_folder,
]
