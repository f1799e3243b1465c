using System.CommandLine;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

internal static class MailCommand
{
    public static Command Create()
    {
        var account = Flags.Text("--account", "role/id", "Only the mail of this account, such as bidder/acme.");
        var retry = Flags.Switch("--retry", "Send again what has failed or was refused.");
        var command = new Command("mail", "Show what mail waits or was refused, and why.").With(account, retry);
        return new ServerFlags(command)
            .Bind(command, call => RunAsync(call, call.Get(account), call.Get(retry)))
            .WithExamples("auction mail", "auction mail --account bidder/acme --retry");
    }

    private static async Task RunAsync(ServerCall call, string? account, bool retries)
    {
        var status = retries
            ? await call.Client.RetryMailAsync(account, call.Cancel)
            : await call.Client.GetMailStatusOfAsync(account, call.Cancel);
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

        foreach (var mail in status.Queue ?? [])
        {
            var name = NameOf(mail.Role, mail.Id, mail.About);
            yield return $"{name} has waited since {RoundReport.Time(mail.Since)}. {mail.Error}".TrimEnd();
        }

        foreach (var mail in status.Refused)
        {
            var name = NameOf(mail.Role, mail.Id, mail.About);
            yield return $"{name} was refused at {RoundReport.Time(mail.At)}. {mail.Error}";
        }
    }

    private static string NameOf(Role role, string id, string? about) =>
        $"A mail to the {Account.Noun(role)} '{id}' about {MailWords.About(about)}";
}
