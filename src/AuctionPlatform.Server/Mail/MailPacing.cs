using AuctionPlatform.Server.Sending;

namespace AuctionPlatform.Server.Mail;

/// <summary>What follows from a failed mail.</summary>
/// <param name="PutOff">How long that mail waits by itself, or null if it keeps its place or is given up.</param>
/// <param name="PauseAll">How long all mail waits, or null if the rest go on.</param>
/// <param name="IsGivenUp">Whether it is tried no more.</param>
internal sealed record Setback(TimeSpan? PutOff, TimeSpan? PauseAll, bool IsGivenUp = false);

/// <summary>
/// Decides when mail is tried again. Where a reply does not say whose fault it is, the other mails do: if they fail
/// too, all back off as one, and if they get through, the one that failed waits alone.
/// </summary>
internal sealed class MailPacing
{
    public const int MostFailures = 500;

    private const int FailedMailsThatPauseAll = 3;
    private const int FailedMailboxesThatPauseAll = 10;

    // The server is the operator's own, and people wait for their invitations.
    private const double LongestPauseOfAllSeconds = 20;
    private const double LongestUnexplainedPauseSeconds = 120;
    private const double LongestPauseForMailboxSeconds = 600;

    private readonly HashSet<(long Position, string Recipient)> _failedInARow = [];
    private bool _lastWasTaken;
    private int _pauses;

    public void NoteTaken()
    {
        _failedInARow.Clear();
        _lastWasTaken = true;
        _pauses = 0;
    }

    /// <param name="mail">As it was before this attempt.</param>
    /// <param name="failure">How the attempt failed.</param>
    /// <param name="jitter">From 0 to 1.</param>
    public Setback After(OwedMail mail, MailFailure failure, double jitter)
    {
        if (IsHopeless(mail, failure.Blame))
        {
            return new(PutOff: null, PauseAll: null, IsGivenUp: true);
        }

        // Greylisting puts every mail off once. If many are put off again, the cause is the server's, such as its DNS.
        if (failure.Blame == Blame.RecipientForNow)
        {
            var isGeneral = mail.Failures > 0 && CountInARow(mail) >= FailedMailboxesThatPauseAll;
            return new(Pause(mail.Failures, LongestPauseForMailboxSeconds), isGeneral ? PauseOfAll() : null);
        }

        _lastWasTaken = false;
        if (failure.Blame == Blame.Connection)
        {
            return new(PutOff: null, PauseOfAll());
        }

        // The mail goes behind the others even so, or one that was misjudged would hold them up for ever.
        if (failure.Blame == Blame.Account)
        {
            return new(Pause(mail.Failures, LongestPauseOfAllSeconds), PauseOfAll());
        }

        var pauseAll = CountInARow(mail) >= FailedMailsThatPauseAll ? PauseOfAll() : (TimeSpan?)null;
        return new(Pause(mail.Failures, LongestUnexplainedPauseSeconds), pauseAll);

        TimeSpan Pause(int failures, double longest) => Backoff.Pause(failures, new(failure.Cause), jitter, longest);

        TimeSpan PauseOfAll() => Pause(_pauses++, LongestPauseOfAllSeconds);
    }

    private int CountInARow(OwedMail failed)
    {
        _failedInARow.Add((failed.Notice.Position, failed.Recipient));
        return _failedInARow.Count;
    }

    private bool IsHopeless(OwedMail mail, Blame blame) =>
        blame switch
        {
            Blame.Recipient => true,
            Blame.RecipientForNow => mail.Failures >= MostFailures,
            Blame.PerhapsRecipient => mail.Failures > 0 && _lastWasTaken,
            Blame.Unknown => mail.Failures >= MostFailures && _lastWasTaken,
            _ => false,
        };
}
