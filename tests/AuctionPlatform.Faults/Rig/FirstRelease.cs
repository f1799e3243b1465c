using System.Diagnostics;
using System.IO.Compression;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Rig;

/// <summary>The executable of release 1.0.0, built from its commit and kept under <c>artifacts</c>.</summary>
internal static class FirstRelease
{
    private const string Commit = "db89085";

    private static readonly string Folder = Path.Combine(Repository.Root, "artifacts", $"release-{Commit}");
    private static readonly string Program = Path.Combine(Folder, "auction.dll");

    /// <summary>Gives the path of its auction.dll.</summary>
    public static async Task<string> BuildAsync()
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
    public static Task<Ran> RunAsync(params string[] arguments) => RunToolAsync("dotnet", [Program, .. arguments]);

    private static async Task RequireAsync(string tool, params string[] arguments)
    {
        var ran = await RunToolAsync(tool, arguments);
        if (ran.Code != 0)
        {
            throw new InvalidOperationException($"Release 1.0.0 could not be built. {tool} printed:\n{ran.Output}");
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
