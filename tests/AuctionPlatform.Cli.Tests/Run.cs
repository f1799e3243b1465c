using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;

namespace AuctionPlatform.Cli.Tests;

/// <summary>One run of the command line, in this process and in a shell that has only the variables given.</summary>
internal sealed record Run(int ExitCode, string Output, string Error)
{
    /// <summary>The output of a run that must have succeeded.</summary>
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public static Task<Run> Auction(params string[] args) => Of(Program.Commands(), args);

    public static Task<Run> Piped(string input, params string[] args) => Of(Program.Commands(), args, input);

    public static async Task<Run> Of(
        RootCommand commands,
        string[] args,
        string input = "",
        Dictionary<string, string>? variables = null,
        TimeProvider? time = null
    )
    {
        var shell = new Shell
        {
            Input = new MemoryStream(Encoding.UTF8.GetBytes(input)),
            Output = new StringWriter { NewLine = "\n" },
            Error = new StringWriter { NewLine = "\n" },
            Variable = name => variables?.GetValueOrDefault(name),
            ProcessTerminationTimeout = null,
            Time = time ?? TimeProvider.System,
        };
        var exitCode = await CommandRunner.RunAsync(commands, args, shell);
        return new Run(exitCode, $"{shell.Output}", $"{shell.Error}");
    }

    public Run Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts the exit code, and that standard error says each of these things.</summary>
    public void Failed(int exitCode, params string[] saying)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}: {Error}{Output}");
        Assert.All(saying, words => Assert.Contains(words, Error));
        Assert.DoesNotContain("   at ", Error);
    }
}
