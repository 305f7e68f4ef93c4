"""Written by delc bazel: rules that check DeL modules. They fetch nothing.

Names and paths are written with %XX escapes, which `delc module --args` undoes.
"""

DelInfo = provider(
    doc = "The files of a checked module and of all that it imports, as depsets.",
    fields = ["interface", "interfaces", "facts", "terms"],
)

_DELC = attr.label(default = "//:bin/delc", allow_single_file = True)

def _del_module(ctx):
    interface = ctx.actions.declare_file(ctx.label.name + ".iface")
    facts = ctx.actions.declare_file(ctx.label.name + ".facts")
    terms = ctx.actions.declare_file(ctx.label.name + ".terms")
    imports = [target[DelInfo] for target in ctx.attr.imports]
    below = depset(transitive = [info.interfaces for info in imports])

    args = ctx.actions.args()
    args.use_param_file("--args=%s", use_always = True)
    args.set_param_file_format("multiline")
    args.add("--package=" + ctx.attr.package)
    args.add("--name=" + ctx.attr.module)
    args.add("--show-as=" + ctx.attr.shown)
    args.add("--output=" + interface.path[:-len(".iface")])
    args.add_all(ctx.attr.limits)
    for target, names in ctx.attr.imports.items():
        for name in names.split(" "):
            args.add("--import=%s=%s" % (name, target[DelInfo].interface.path))
    args.add_all(below, format_each = "--indirect=%s")
    args.add(ctx.file.src)

    # No facts and no terms are inputs, so a changed proof reruns no importer.
    ctx.actions.run(
        executable = ctx.file._delc,
        arguments = ["module", args],
        inputs = depset([ctx.file.src], transitive = [below]),
        outputs = [interface, facts, terms],
        mnemonic = "DelCheck",
        progress_message = "Checking " + ctx.label.name,
    )
    return [
        DefaultInfo(files = depset([interface, facts, terms])),
        DelInfo(
            interface = interface,
            interfaces = depset([interface], transitive = [below]),
            facts = depset([facts], transitive = [info.facts for info in imports]),
            terms = depset([terms], transitive = [info.terms for info in imports]),
        ),
    ]

del_module = rule(
    doc = "Checks one module against the interfaces of its imports.",
    implementation = _del_module,
    attrs = {
        "src": attr.label(mandatory = True, allow_single_file = True),
        "package": attr.string(mandatory = True),
        "module": attr.string(mandatory = True),
        "shown": attr.string(mandatory = True, doc = "The source's name in messages."),
        "imports": attr.label_keyed_string_dict(providers = [DelInfo], doc = "For each module, the names that import it."),
        "limits": attr.string_list(doc = "Flags of delc module."),
        "_delc": _DELC,
    },
)

def _del_test(ctx):
    modules = [target[DelInfo] for target in ctx.attr.modules]
    files = [info.interfaces for info in modules] + [info.facts for info in modules]
    if ctx.attr.step == "replay":
        files += [info.terms for info in modules]
    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(script, '#!/bin/sh\nexec bin/delc bazel --step=%s "$@"\n' % ctx.attr.step, is_executable = True)
    runfiles = ctx.runfiles([ctx.file._delc, ctx.file._plan], transitive_files = depset(transitive = files))
    return [DefaultInfo(executable = script, runfiles = runfiles)]

_verdict_test = rule(
    implementation = _del_test,
    test = True,
    attrs = {
        "step": attr.string(mandatory = True, values = ["policy", "replay"]),
        "modules": attr.label_list(providers = [DelInfo]),
        "_delc": _DELC,
        "_plan": attr.label(default = "//:delc.json", allow_single_file = True),
    },
)

def del_test(name, step, modules, tags = []):
    """A verdict on the modules. It looks at the package as it is now, so it runs here, every time."""
    _verdict_test(name = name, step = step, modules = modules, size = "small", tags = tags + ["external", "local", "no-cache"])
