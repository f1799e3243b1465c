using AuctionPlatform.Fuzzing;
using SharpFuzz;

Dictionary<string, Func<Target>> targets = new()
{
    ["numbers"] = () => new NumberTarget(),
    ["json"] = () => new JsonTarget(),
    ["tables"] = () => new TableTarget(),
    ["checkpoints"] = () => new CheckpointTarget(),
    ["bundles"] = () => new BundleTarget(),
    ["histories"] = () => new HistoryTarget(),
    ["files"] = () => new FileTarget(),
    ["settings"] = () => new SettingTarget(),
};

if (args is not [var verb, var name, .. var paths] || !targets.TryGetValue(name, out var create))
{
    Console.Error.WriteLine("Give one of: seed TARGET FOLDER, fuzz TARGET, replay TARGET FILE...");
    Console.Error.WriteLine($"The targets are {string.Join(", ", targets.Keys)}.");
    return 2;
}

// Instrumented code can run only inside the fuzzer's callback, so the target is made there.
var target = new Lazy<Target>(create);
switch (verb)
{
    case "seed":
        foreach (var (index, seed) in target.Value.Seeds.Index())
        {
            File.WriteAllBytes(Path.Combine(paths[0], $"seed-{index}"), seed);
        }

        // AFL++ would only pass over a seed that fails.
        return Replay(Directory.GetFiles(paths[0]));
    case "fuzz":
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target.Value.Run(input.ToArray());
        });
        return 0;
    default:
        return Replay(paths);
}

int Replay(string[] files) => Array.FindAll(files, Fails).Length == 0 ? 0 : 1;

bool Fails(string path)
{
    try
    {
        target.Value.Run(File.ReadAllBytes(path));
        return false;
    }
    catch (Exception fault)
    {
        Console.WriteLine($"{path}: {fault}");
        return true;
    }
}
