using System.CommandLine;
using System.Text;

namespace AuctionPlatform.Cli;

/// <summary>The streams and variables that a command runs among. Tests run commands in a shell of their own.</summary>
internal sealed class Shell : InvocationConfiguration
{
    private const int OutputBufferCharacters = 16 * 1024;

    public Shell()
    {
        EnableDefaultExceptionHandler = false;

        // After a signal the default allows two seconds, too few for a node to drain and stop its database.
        ProcessTerminationTimeout = TimeSpan.FromMinutes(2);
    }

    public required Stream Input { get; init; }

    public required Func<string, string?> Variable { get; init; }

    /// <summary>The clock by which a trustee judges deadlines.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>The command line that runs, once it is parsed.</summary>
    public ParseResult? Call { get; set; }

    public static Shell Of(ParseResult invocation) => (Shell)invocation.InvocationConfiguration;

    /// <summary>Writes UTF-8 whatever the locale, since checkpoints and names must survive a pipe.</summary>
    public static Shell OfThisProcess()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        Console.OutputEncoding = utf8;
        return new Shell
        {
            Input = Console.OpenStandardInput(),
            Output = TextWriter.Synchronized(
                new StreamWriter(Console.OpenStandardOutput(), utf8, OutputBufferCharacters) { AutoFlush = true }
            ),
            Error = Console.Error,
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
            Variable = name => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null,
        };
    }

    /// <summary>Writes a sentence to standard error. It may quote a user's text.</summary>
    public void Report(string sentence) =>
        Error.WriteLine(TerminalText.Harmless(Call is null ? sentence : FlagNames.In(sentence, Call)));
}
