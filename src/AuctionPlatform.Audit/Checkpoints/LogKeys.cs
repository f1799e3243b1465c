namespace AuctionPlatform.Audit;

/// <summary>Every key that a log has had, known from one trusted key and the handovers between them.</summary>
public sealed class LogKeys
{
    private LogKeys(IReadOnlyList<VerifierKey> all) => All = all;

    /// <summary>The keys, oldest first.</summary>
    public IReadOnlyList<VerifierKey> All { get; }

    /// <summary>
    /// The only key that signs anything new. Trust it from now on, as an earlier one may have leaked.
    /// </summary>
    public VerifierKey Current => All[^1];

    /// <summary>Checks that the handovers are one chain, with the trusted key anywhere in it.</summary>
    /// <exception cref="VerificationException">They are not.</exception>
    public static LogKeys Follow(VerifierKey trusted, IReadOnlyList<string>? handovers)
    {
        if (handovers is null or [])
        {
            return new([trusted]);
        }

        List<VerifierKey> all = [];
        foreach (var handover in handovers.Select(KeyHandover.Open))
        {
            if (all is [])
            {
                all.Add(handover.From);
            }

            if (!all[^1].IsSameAs(handover.From) || all.Exists(handover.To.IsSameAs))
            {
                throw new VerificationException("The handovers of the log's key do not follow one another.");
            }

            all.Add(handover.To);
        }

        return all.Exists(trusted.IsSameAs)
            ? new(all)
            : throw new VerificationException($"No handover of the log's key leads to or from {trusted.Label}.");
    }

    /// <summary>
    /// The key with which to open a note that was saved earlier: the latest that has a signature on it, or else the
    /// current one, which will refuse it.
    /// </summary>
    public VerifierKey SignerOf(string note) => All.LastOrDefault(key => key.IsNamedIn(note)) ?? Current;
}
