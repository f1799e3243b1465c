using AuctionPlatform.Server.Mail;

namespace AuctionPlatform.Server.Tests.Mail;

/// <summary>A queue in simulated time, in the outbox's order: what has never failed goes first.</summary>
public sealed class MailPacingTests
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    [Theory]
    [InlineData("Connection")]
    [InlineData("Account")]
    [InlineData("Unknown")]
    [InlineData("PerhapsRecipient")]
    public void While_every_mail_fails_they_back_off_as_one_and_none_is_lost(string name)
    {
        foreach (var mails in (int[])[1, 2, 3, 100])
        {
            var run = Run(mails, (_, now) => now < Week ? Enum.Parse<Blame>(name) : null);

            Assert.InRange(run.Attempts.Count(at => at < TimeSpan.FromMinutes(1)), 1, 12);
            Assert.Equal(mails, run.Taken.Count);
            Assert.InRange(run.Taken.Values.Max() - Week, TimeSpan.Zero, TimeSpan.FromSeconds(150));
        }
    }

    [Theory]
    [InlineData("Account")]
    [InlineData("Unknown")]
    [InlineData("PerhapsRecipient")]
    [InlineData("RecipientForNow")]
    [InlineData("Recipient")]
    public void A_few_mails_that_always_fail_hardly_delay_the_rest(string name)
    {
        var run = Run(20, (mail, _) => mail < 3 ? Enum.Parse<Blame>(name) : null);

        Assert.Equal(17, run.Taken.Count);
        Assert.InRange(run.Taken.Values.Max(), TimeSpan.Zero, TimeSpan.FromSeconds(10));
    }

    [Fact]
    public void Where_every_recipient_is_put_off_each_is_tried_once_and_then_they_back_off_as_one()
    {
        var run = Run(100, (_, now) => now < TimeSpan.FromMinutes(5) ? Blame.RecipientForNow : null);

        Assert.InRange(run.Attempts.Count(at => at < TimeSpan.FromMinutes(1)), 100, 120);
        Assert.Equal(100, run.Taken.Count);
    }

    [Fact]
    public void A_recipient_that_is_refused_again_while_others_get_through_is_given_up() =>
        Assert.Equal(4, Run(3, (mail, _) => mail == 0 ? Blame.PerhapsRecipient : null).Attempts.Count);

    private static (List<TimeSpan> Attempts, Dictionary<long, TimeSpan> Taken) Run(
        int mails,
        Func<long, TimeSpan, Blame?> server
    )
    {
        var (pacing, random, now) = (new MailPacing(), new Random(mails), TimeSpan.Zero);
        (List<TimeSpan> Attempts, Dictionary<long, TimeSpan> Taken) run = ([], []);
        var queue = new PriorityQueue<OwedMail, TimeSpan>(
            Enumerable.Range(0, mails).Select(number => (new OwedMail(new(number, "", 0), "", 0), new TimeSpan(number)))
        );
        while (now < 2 * Week && queue.TryDequeue(out var mail, out var dueAt))
        {
            now = dueAt > now ? dueAt : now;
            run.Attempts.Add(now);
            if (server(mail.Notice.Position, now) is not { } blame)
            {
                pacing.NoteTaken();
                run.Taken.Add(mail.Notice.Position, now);
                continue;
            }

            var setback = pacing.After(mail, new(blame, ""), random.NextDouble());
            if (!setback.IsGivenUp)
            {
                queue.Enqueue(mail with { Failures = mail.Failures + 1 }, now + setback.PutOff ?? dueAt);
            }

            now += setback.PauseAll ?? TimeSpan.Zero;
        }

        return run;
    }
}
