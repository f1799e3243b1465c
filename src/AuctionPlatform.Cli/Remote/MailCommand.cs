using System.CommandLine;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

internal static class MailCommand
{
    public static Command Create()
    {
        var command = new Command("mail", "Show how much mail waits, and which was refused.");
        return new ServerFlags(command).Bind(command, RunAsync).WithExamples("auction mail");
    }

    private static async Task RunAsync(ServerCall call)
    {
        var status = await call.Client.GetMailStatusAsync(call.Cancel);
        call.Print(status, () => TerminalText.Lines(Describe(status)));
    }

    private static IEnumerable<string> Describe(MailStatus status)
    {
        var state = status.Enabled ? "Mail is on" : "Mail is off, as the node has no --smtp";
        yield return $"{state}, with {PlainWords.Count(status.Waiting, "mail")} waiting.";
        if (status.LastError is { } error)
        {
            yield return error;
        }

        foreach (var mail in status.Refused)
        {
            var to = $"{Account.Noun(mail.Role)} '{mail.Id}'";
            yield return $"A mail to the {to} was refused at {RoundReport.Time(mail.At)}. {mail.Error}";
        }
    }
}
