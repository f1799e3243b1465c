using System.Buffers;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>How surely a text labels a total, from least to most.</summary>
internal enum TotalLabel
{
    None,

    /// <summary>"total kettle care" or "Kitchen Total": as likely a name.</summary>
    Mention,

    /// <summary>"Total", which is also the name of a company.</summary>
    Word,

    /// <summary>"Subtotal" or "Total Amount Bid": nothing but the words of accounts.</summary>
    Phrase,

    /// <summary>"Total: Account", as ad reports write it.</summary>
    Heading,

    /// <summary>"Engineer's Estimate" or "Low bid", among bidders.</summary>
    Benchmark,
}

/// <summary>The words for totals, in the languages of Europe and a few others.</summary>
internal static partial class TotalLabels
{
    private const int LongestLabel = 200;

    private static readonly WordList Totals = new(
        """
        total totals totaux totale totali totaal totalen totalt totales totais overall sum summe gesamt insgesamt
        ergebnis somme suma soma somma summa som razem łącznie ogółem celkem celkově celkovo spolu součet súčet skupaj
        ukupno összesen összes összeg yhteensä kokku kopā iš_viso i_alt ialt samlet sammenlagt samtals toplam σύνολο
        συνολο σύνολα итого итог всего усього всього разом підсумок общо укупно 合计 合計 总计 總計 総計 합계 총계 전체
        tổng tổng_cộng tổng_số รวม ทั้งหมด الإجمالي المجموع סה_כ jumlah कुल 計 计 계 共计 共計 总和 總和 총합 汇总
        """
    );

    // Nothing that is sold, and nobody who bids, is called by one of these.
    private static readonly WordList SureTotals = new(
        """
        subtotal subtotals sub_total sub_totals subtotale subtotaal sous_total grand_total gran_total total_général
        total_general total_geral total_parcial totale_complessivo totale_generale totale_parziale eindtotaal
        zwischensumme teilsumme endsumme gesamtsumme gesamtergebnis teilergebnis gesamtbetrag gesamtpreis gesamtkosten
        nettosumme bruttosumme angebotssumme übertrag delsumma delsum totalsumma totalsum hovedtotal välisumma
        kokonaissumma loppusumma mezisoučet celkový_součet podsuma suma_końcowa suma_całkowita részösszeg végösszeg
        mindösszesen genel_toplam ara_toplam γενικό_σύνολο μερικό_σύνολο общий_итог подытог загальний_підсумок 小计 小計 소계
        総合計 累計 累计 누계 carried_forward brought_forward carried_over brought_over carry_forward à_reporter riporto
        a_riportare a_transportar z_przeniesienia do_przeniesienia 繰越 次頁繰越 前頁繰越 过次页 承前页
        """
    );

    private static readonly WordList AccountWords = new(
        """
        account add additive all alt alternate alternates alternative amount amounts and award base basis bid bids
        brought campaign campaigns carried clicks contract cost costs due estimate estimated excl excluding extended
        extension filtered for forward gross group groups ii iii impressions in incl including item items iv keywords
        lines lot lots net no of option options other page part payable plus price prices project proposal qty quantity
        rows schedule schedules search section tax tender terms the through thru to value vat weight with without
        aller alle angebot betrag brutto der exkl inkl kampagnen konto los mit mwst netto ohne positionen preis titel
        ust zzgl campagnes compte de des du hors ht la le les montant offre taxes tous toutes ttc tva campañas
        campanhas con conta cuenta da del della di do dos el geral general importe importo iva las lote lotto monto
        oferta offerta presupuesto proposta sin todas todos valor aantal bedrag btw prijs van
        anzahl gewicht kosten menge wert belopp beløb kostnad pris по счету смете всем ндс без
        """
    );

    private static readonly WordList Prepositions = new("for of für pour para per voor för dla za по");

    // Most cells hold none of these, and are passed over at once.
    private static readonly SearchValues<string> AnyTotalWord = SearchValues.Create(
        [.. Totals.All.Concat(SureTotals.All).Select(phrase => phrase.Split(' ').MaxBy(word => word.Length)!)],
        StringComparison.OrdinalIgnoreCase
    );

    public static TotalLabel KindOf(Cell cell)
    {
        if (cell.Text.Length > LongestLabel)
        {
            return TotalLabel.None;
        }

        var text = Phrases.WithoutLetterSpacing(cell.Text);
        if (!text.AsSpan().ContainsAny(AnyTotalWord))
        {
            return TotalLabel.None;
        }

        var parts = Divider().Split(text, 2);
        var isDivided = parts.Length == 2 && parts[1].Any(char.IsLetterOrDigit);
        if (isDivided && KindOfWords(parts[0]) >= TotalLabel.Word)
        {
            return text.AsSpan().ContainsAny(':', '：') ? TotalLabel.Heading : TotalLabel.Phrase;
        }

        var kind = KindOfWords(text);
        var isIntroduction = kind != TotalLabel.None && text[^1] is ':' or '：';
        return isIntroduction ? TotalLabel.Phrase : kind;
    }

    /// <summary>
    /// As <see cref="KindOf"/>, for a bidder's name: a tabulation lists estimates and averages there too.
    /// </summary>
    public static TotalLabel KindOfBidder(Cell cell)
    {
        var kind = cell.Text.Length <= LongestLabel ? BenchmarkLabels.KindOf(cell.Text) : TotalLabel.None;
        return kind == TotalLabel.None ? KindOf(cell) : kind;
    }

    public static bool StartsWithTotal(Cell cell) => Terms(cell.Text) is [var first, ..] && Totals.Contains(first);

    private static TotalLabel KindOfWords(string text)
    {
        var bare = Phrases.WithoutBrackets(text);
        var terms = Terms(bare);
        if (SureTotals.ContainsAny(terms) || terms.Exists(IsCompound))
        {
            return TotalLabel.Phrase;
        }

        if (!Totals.ContainsAny(terms))
        {
            return UnspacedTotal().IsMatch(bare) ? TotalLabel.Mention : TotalLabel.None;
        }

        if (terms.Count == 1 && bare == text)
        {
            return TotalLabel.Word;
        }

        var isTotalOfSomething = terms.Count > 2 && Totals.Contains(terms[0]) && Prepositions.Contains(terms[1]);
        return isTotalOfSomething || terms.TrueForAll(IsOfAccounts) ? TotalLabel.Phrase : TotalLabel.Mention;
    }

    // As in "Gesamtmenge" and "Totaalbedrag".
    private static bool IsCompound(string term) =>
        CompoundStart().Match(term) is { Success: true } start && AccountWords.Contains(term[start.Length..]);

    private static bool IsOfAccounts(string term)
    {
        var numbersAPart = term.Length == 1 || (term.Length == 2 && char.IsDigit(term[0]));
        return numbersAPart
            || Totals.Contains(term)
            || AccountWords.Contains(term)
            || CurrencyCodes.IsUnmistakable(term);
    }

    /// <summary>The words, with two joined where they are one term, as "grand total" is.</summary>
    private static List<string> Terms(string text)
    {
        var terms = new List<string>();
        foreach (var word in Phrases.Words(text))
        {
            var pair = terms.Count > 0 ? $"{terms[^1]} {word}" : "";
            if (Totals.Contains(pair) || SureTotals.Contains(pair))
            {
                terms[^1] = pair;
            }
            else
            {
                terms.Add(word);
            }
        }

        return terms;
    }

    [GeneratedRegex(@"\A(gesamt|totaal|total)(?=...)", RegexOptions.IgnoreCase)]
    private static partial Regex CompoundStart();

    [GeneratedRegex(@"[:：]|\s[-–—]\s")]
    private static partial Regex Divider();

    // These scripts put no space between words, as in 数量合計.
    [GeneratedRegex("[合小総總总累][計计]|[합소총]계")]
    private static partial Regex UnspacedTotal();
}
