using System.Text.RegularExpressions;
using MailKit.Net.Smtp;

namespace AuctionPlatform.Server.Mail;

/// <summary>Whose fault it is that a mail was not taken, as far as the reply tells.</summary>
internal enum Blame
{
    /// <summary>No session was opened, so the mail had no part in it.</summary>
    Connection,

    /// <summary>The node's account at the server: its sender, its login or its quota.</summary>
    Account,

    /// <summary>It could be the account or this one mail.</summary>
    Unknown,

    /// <summary>The recipient was refused for good, in words that servers also use for a whole account.</summary>
    PerhapsRecipient,

    /// <summary>The recipient, for a while: a full mailbox, or greylisting.</summary>
    RecipientForNow,

    Recipient,
}

/// <summary>Why a mail was not taken, in our own words and the server's numbers. Its words may repeat an address.</summary>
internal sealed partial record MailFailure(Blame Blame, string Cause)
{
    private const int FirstLastingStatus = 500;

    /// <summary>Reads a refusal by its step, its status and its enhanced status of RFC 3463, and last by its words.</summary>
    public static MailFailure Of(SmtpCommandException refusal)
    {
        var enhanced = EnhancedStatus().Match(refusal.Message);
        var detail = enhanced.Groups["detail"].Value;
        var words = string.Join(' ', refusal.Message.Split().Where(word => !word.Contains('@')));
        var answered = $"The mail server answered {(int)refusal.StatusCode} {enhanced.Value}".TrimEnd();

        // Postfix keeps its verdict on the sender until it is given a recipient.
        var isAboutRecipient = refusal.ErrorCode == SmtpErrorCode.RecipientNotAccepted;
        var namesSender = detail is "1.7" or "1.8" || (isAboutRecipient && SenderWords().IsMatch(words));
        if (refusal.ErrorCode == SmtpErrorCode.SenderNotAccepted || namesSender)
        {
            return new(Blame.Account, $"{answered} to the sender's address. Check --mail-from.");
        }

        if (detail == "4.5" || refusal.StatusCode == SmtpStatusCode.ServiceNotAvailable)
        {
            return new(Blame.Account, $"{answered}: it is busy, or the account's quota is spent.");
        }

        var isLasting = (int)refusal.StatusCode >= FirstLastingStatus;
        if (NamesMailbox(detail, words, isAboutRecipient))
        {
            return new(isLasting ? Blame.Recipient : Blame.RecipientForNow, $"{answered}.");
        }

        if (AccountWords().IsMatch(words))
        {
            return new(Blame.Unknown, $"{answered}. Check that it lets this node send to that domain, and its limits.");
        }

        if (!isAboutRecipient || !isLasting)
        {
            return new(Blame.Unknown, $"{answered}.");
        }

        var isBareRefusal = detail == "" && (int)refusal.StatusCode is >= 550 and <= 553;
        var isCertain = isBareRefusal || NoSuchUserWords().IsMatch(words);
        return new(isCertain ? Blame.Recipient : Blame.PerhapsRecipient, $"{answered}.");
    }

    private static bool NamesMailbox(string detail, string words, bool isAboutRecipient) =>
        detail switch
        {
            "1.1" or "1.2" or "1.3" or "1.6" or "1.10" => true,

            // After the text, a full mailbox may be the sender's own.
            "2.2" => isAboutRecipient,

            // Some providers give an account's limits these numbers too.
            ['2', '.', ..] => isAboutRecipient && !AccountWords().IsMatch(words),
            _ => false,
        };

    [GeneratedRegex(@"\A[45]\.(?<detail>[0-9]{1,3}\.[0-9]{1,3})\b")]
    private static partial Regex EnhancedStatus();

    [GeneratedRegex(@"\bsender\b", RegexOptions.IgnoreCase)]
    private static partial Regex SenderWords();

    [GeneratedRegex(
        @"\b(relay|authenticat|client host|helo\b|quota|limit|too many|blocked|spam)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AccountWords();

    [GeneratedRegex("user unknown|unknown user|no such|does not exist|fully-qualified", RegexOptions.IgnoreCase)]
    private static partial Regex NoSuchUserWords();
}
