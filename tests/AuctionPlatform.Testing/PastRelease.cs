using System.Diagnostics;
using System.IO.Compression;

namespace AuctionPlatform.Testing;

/// <summary>The executable of a release, built from its commit and kept under <c>artifacts</c>.</summary>
/// <param name="Version">Its version.</param>
/// <param name="Commit">Its commit.</param>
/// <param name="Format">The format of its database, which is also the newest format of bundle that it reads.</param>
public sealed record PastRelease(string Version, string Commit, int Format)
{
    public static IReadOnlyList<PastRelease> All { get; } = [new("1.0.0", "db89085", 1), new("1.1.0", "7829f7c", 2)];

    private string Folder => Path.Combine(Repository.Root, "artifacts", $"release-{Commit}");

    /// <summary>Its auction.dll, once it is built.</summary>
    public string Program => Path.Combine(Folder, "auction.dll");

    public static PastRelease Of(string version) => All.Single(release => release.Version == version);

    /// <summary>Gives the path of its auction.dll.</summary>
    public async Task<string> BuildAsync()
    {
        if (File.Exists(Program))
        {
            return Program;
        }

        // Outside the checkout, so that none of today's build settings apply.
        using var scratch = new Scratch();
        await RequireAsync("git", "-C", Repository.Root, "archive", "--output", scratch.PathOf("source.zip"), Commit);
        await ZipFile.ExtractToDirectoryAsync(scratch.PathOf("source.zip"), scratch.Folder);
        var project = scratch.PathOf("src/AuctionPlatform.Cli");
        var unfinished = $"{Folder}.partial";
        await RequireAsync("dotnet", "publish", project, "-o", unfinished, "-p:RunAnalyzers=false", "-nodeReuse:false");
        Directory.Move(unfinished, Folder);
        return Program;
    }

    /// <summary>Runs one of its commands.</summary>
    public Task<Ran> RunAsync(params string[] arguments) => RunToolAsync("dotnet", [Program, .. arguments]);

    private async Task RequireAsync(string tool, params string[] arguments)
    {
        var ran = await RunToolAsync(tool, arguments);
        if (ran.Code != 0)
        {
            throw new InvalidOperationException($"Release {Version} could not be built. {tool} printed:\n{ran.Output}");
        }
    }

    private static async Task<Ran> RunToolAsync(string tool, string[] arguments)
    {
        var command = new ProcessStartInfo(tool, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(command)!;
        var printed = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return new(process.ExitCode, string.Concat(printed));
    }

    public sealed record Ran(int Code, string Output);
}
