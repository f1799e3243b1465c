using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Globalization;

namespace AuctionPlatform.Cli;

/// <summary>Runs a command line, and turns whatever goes wrong into a sentence and an exit code.</summary>
internal static class CommandRunner
{
    private const string NoLibsodium =
        "The cryptographic library libsodium, which comes with this program, cannot be loaded. On Windows it needs "
        + "the Microsoft Visual C++ runtime: install the Redistributable, 2015 or later.";

    // An argument that starts with @ is a user's text, not a file of more arguments.
    private static readonly ParserConfiguration Parser = new() { ResponseFileTokenReplacer = null };

    public static async Task<int> RunAsync(RootCommand root, IReadOnlyList<string> args, Shell shell)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            Examples.AddToHelp(root.Options.OfType<HelpOption>().Single());
            var invocation = root.Parse(args is [] ? ["--help"] : args, Parser);
            if (UsageFault(invocation) is { } fault)
            {
                throw new CommandException(
                    $"{fault} See '{Examples.FullName(invocation.CommandResult.Command)} --help'."
                );
            }

            shell.Call = invocation;
            var exitCode = await invocation.InvokeAsync(shell);
            return args is [] ? ExitCodes.BadInput : exitCode;
        }
        catch (Exception error)
        {
            var (sentence, exitCode) = Describe(error);
            foreach (var line in sentence.Split('\n'))
            {
                shell.Report(line.TrimEnd('\r'));
            }

            if (shell.Variable("AUCTION_DEBUG") is not null)
            {
                shell.Error.WriteLine(error);
            }

            return exitCode;
        }
    }

    private static (string Sentence, int ExitCode) Describe(Exception error) =>
        error switch
        {
            CommandException failure => (failure.Message, failure.ExitCode),
            Audit.VerificationException => ($"Verification failed. {error.Message}", ExitCodes.Refused),
            Mechanisms.InvalidAuctionException => (error.Message, ExitCodes.BadInput),
            AggregateException { InnerException: { } first } => Describe(first),
            _ when LacksLibsodium(error) => (NoLibsodium, ExitCodes.Refused),
            FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException => (
                error.Message,
                ExitCodes.BadInput
            ),
            OperationCanceledException { InnerException: not TimeoutException } => (
                "Interrupted.",
                ExitCodes.Interrupted
            ),
            _ => (error.Message, ExitCodes.Refused),
        };

    private static bool LacksLibsodium(Exception error) =>
        error.GetBaseException() is DllNotFoundException missing
        && missing.Message.Contains("libsodium", StringComparison.Ordinal);

    private static string? UsageFault(ParseResult invocation)
    {
        // The parser takes an unknown option for a positional argument, and then stumbles over the word after it.
        var positional = invocation
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        var unknown = positional
            .Where(word => word is ['-', '-', ..])
            .Concat(invocation.UnmatchedTokens)
            .FirstOrDefault();
        if (unknown is not null)
        {
            return $"'{unknown}' is not a command, option or argument that belongs here.";
        }

        if (invocation.Action is not ParseErrorAction)
        {
            return null;
        }

        var subcommands = invocation.CommandResult.Command.Subcommands;
        return subcommands.Count > 0
            ? $"Give one of the commands {string.Join(", ", subcommands.Select(command => command.Name))}."
            : invocation.Errors[0].Message;
    }
}
