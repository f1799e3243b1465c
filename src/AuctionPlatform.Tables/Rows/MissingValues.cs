namespace AuctionPlatform.Tables;

/// <summary>What people write where a number is missing.</summary>
internal static class MissingValues
{
    private const int LongestText = 40;

    private static readonly WordList NoBid = new(
        """
        no_bid no_bids nobid nb n_b no_bid_received no_bid_submitted did_not_bid not_bid no_response no_offer no_quote
        declined kein_angebot keine_abgabe pas_d_offre sans_offre sin_oferta no_oferta sem_proposta nessuna_offerta
        geen_bod brak_oferty
        """
    );

    private static readonly WordList SetAside = new(
        """
        withdrawn rejected disqualified non_responsive nonresponsive not_responsive non_compliant late_bid
        zurückgezogen ausgeschlossen retirée rejetée écartée retirada rechazada descalificado desclassificada
        ritirata esclusa
        """
    );

    private static readonly WordList Unknown = new("n_a na nan null none tbd tbc k_a n_d s_o");

    /// <summary>Whether it says that the bidder has no bid in the running.</summary>
    public static bool IsNoBid(Cell cell) => Says(cell, NoBid) || IsSetAside(cell);

    public static bool IsSetAside(Cell cell) => Says(cell, SetAside);

    public static bool IsMissing(Cell cell) => cell.IsDash || IsNoBid(cell) || Says(cell, Unknown);

    private static bool Says(Cell cell, WordList phrases)
    {
        var canBeWords = cell.Text.Length is > 1 and <= LongestText && !cell.HasDigit;
        return canBeWords && phrases.Contains(string.Join(' ', Phrases.Words(cell.Text)));
    }
}
