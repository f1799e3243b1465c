using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Rounds;
using MimeKit;

namespace AuctionPlatform.Server.Mail;

/// <param name="Recipients">The streams of the accounts that may be owed a mail about a notice.</param>
/// <param name="HearsOfOpenRounds">Whether the notice is that a bidder can now be reached.</param>
internal sealed record Audience(IReadOnlyList<string> Recipients, bool HearsOfOpenRounds = false);

/// <summary>
/// Writes each mail when it is due, from streams whose tags it has checked. So an address is unsealed only in memory,
/// and an edit to the database cannot put words in a mail.
/// </summary>
internal sealed class MailWriter(
    StreamServices streams,
    RoundLoader loader,
    BillReader bills,
    Outbox outbox,
    MailSettings settings,
    PublicSite site
)
{
    // A notice's mails are sent one after another, so its round is read once.
    private (Notice Notice, RoundLetters Letters)? _lastRound;

    private string Sender
    {
        get
        {
            var address = site.Address();
            var host = address.HostNameType == UriHostNameType.Dns ? address.IdnHost : "localhost";
            return settings.From ?? $"auction@{host}";
        }
    }

    /// <exception cref="DamagedStreamException">Its round or account was changed.</exception>
    public async Task<Audience> AudienceAsync(Notice notice)
    {
        if (Streams.IsBill(notice.Stream))
        {
            return new(await outbox.ReachableAsync([Streams.IdOf(notice.Stream)]));
        }

        if (Streams.IsRound(notice.Stream))
        {
            return new(await outbox.ReachableAsync((await LettersAsync(notice))?.Bidders ?? []));
        }

        var log = await ReadAccountAsync(notice.Stream);
        if (log.Account is null)
        {
            return new([]);
        }

        var letters = LettersOf(notice, log);
        var hasLetter = letters.AddressFor(notice.Index) is not null && letters.About(notice.Index) is not null;
        return new(hasLetter ? [notice.Stream] : [], letters.BringsBidderInReach(notice.Index));
    }

    /// <summary>The mail, or null if there is no address or nothing left to say.</summary>
    /// <exception cref="DamagedStreamException">Its round or account was changed.</exception>
    /// <exception cref="ParseException">The address is not one that SMTP can carry.</exception>
    public async Task<MimeMessage?> WriteAsync(OwedMail mail)
    {
        var id = Streams.IdOf(mail.Recipient);
        var log = await ReadAccountAsync(mail.Recipient);
        if (log.Account is null)
        {
            return null;
        }

        if (Streams.IsRound(mail.Notice.Stream))
        {
            var round = await LettersAsync(mail.Notice);
            return Message(mail, log, log.Email, round?.To(id, log.Account.IsSuspended, mail.IsLate));
        }

        if (Streams.IsBill(mail.Notice.Stream))
        {
            var entered = await bills.EntryAsync(id, mail.Notice.Index);
            return Message(mail, log, log.Email, BillLetters.About(entered.Line, site));
        }

        var letters = LettersOf(mail.Notice, log);
        return Message(mail, log, letters.AddressFor(mail.Notice.Index), letters.About(mail.Notice.Index));
    }

    /// <summary>Whether the mail goes to an address that the account no longer has.</summary>
    public async Task<bool> IsToFormerAddressAsync(OwedMail mail)
    {
        if (mail.Notice.Stream != mail.Recipient)
        {
            return false;
        }

        var log = await ReadAccountAsync(mail.Recipient);
        return LettersOf(mail.Notice, log).AddressFor(mail.Notice.Index) != log.Email;
    }

    private async Task<AccountLog> ReadAccountAsync(string stream)
    {
        var log = new AccountLog(streams, Streams.RoleOf(stream), Streams.IdOf(stream));
        await log.ReadAsync();
        return log;
    }

    private AccountLetters LettersOf(Notice notice, AccountLog log) =>
        notice.Index < log.History.Count
            ? new(Streams.RoleOf(notice.Stream), Streams.IdOf(notice.Stream), log, site)
            : throw new DamagedStreamException($"entry {notice.Index} is missing");

    private MimeMessage? Message(OwedMail mail, AccountLog log, string? address, Letter? letter)
    {
        if (address is null || letter is null)
        {
            return null;
        }

        var from = new MailboxAddress("AuctionPlatform", Sender);
        var to = new MailboxAddress(null, address);
        string[] paragraphs = [$"Hello {Letter.Quote(log.Account!.Name)},", .. letter.Paragraphs];
        var body = new TextPart("plain") { Text = string.Join("\r\n\r\n", paragraphs) + "\r\n" };
        var message = new MimeMessage([from], [to], letter.Subject, body)
        {
            MessageId = $"{NameOf(mail, log)}@{from.Domain}",
        };
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }

    /// <summary>The same for a repeat after a crash, which lets a mailbox drop it.</summary>
    private static string NameOf(OwedMail mail, AccountLog log)
    {
        var name = $"{mail.Notice} {mail.Recipient} {log.History[0].At.UtcTicks}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 16);
    }

    /// <summary>Null if the round was pruned, and so is no news any more.</summary>
    private async Task<RoundLetters?> LettersAsync(Notice notice)
    {
        if (_lastRound is { } last && last.Notice == notice && !loader.MayBePruned(last.Letters.At))
        {
            return last.Letters;
        }

        var loaded = await loader.LoadAsync(Streams.IdOf(notice.Stream), notice.Index + 1);
        if (loaded.Refusal?.Kind == RefusalKind.Gone)
        {
            return null;
        }

        if (loaded.Refused)
        {
            throw loaded.Refusal.Kind == RefusalKind.Unavailable
                ? new IOException(loaded.Refusal.Message)
                : new DamagedStreamException("its round cannot be read");
        }

        using var history = loaded.Value;
        if (history.State.Last.Index != notice.Index)
        {
            throw new DamagedStreamException($"entry {notice.Index} is missing");
        }

        _lastRound = (notice, new(history, site));
        return _lastRound.Value.Letters;
    }
}
