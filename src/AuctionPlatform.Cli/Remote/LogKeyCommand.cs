using System.CommandLine;

namespace AuctionPlatform.Cli;

internal static class LogKeyCommand
{
    public static Command Create()
    {
        var command = new Command("log-key", "Print the key that verifies a node's receipts and bundles.");
        return new ServerFlags(command)
            .Bind(command, RunAsync, needsKey: false)
            .WithExamples("auction log-key > log.key");
    }

    private static async Task RunAsync(ServerCall call)
    {
        var key = await call.Client.GetLogKeyAsync(call.Cancel);
        call.Print(new { key }, () => TerminalText.Harmless(key));
    }
}
