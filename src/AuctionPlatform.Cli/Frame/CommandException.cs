namespace AuctionPlatform.Cli;

/// <summary>Ends a command with a sentence on standard error and one of <see cref="ExitCodes"/>.</summary>
internal sealed class CommandException(
    string message,
    int exitCode = ExitCodes.BadInput,
    Exception? innerException = null
) : Exception(message, innerException)
{
    public int ExitCode { get; } = exitCode;
}
