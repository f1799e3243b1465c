using System.Text.RegularExpressions;

namespace AuctionPlatform.Tables;

/// <summary>What a tabulation lists among its bidders for comparison: the buyer's estimate, limits and averages.</summary>
internal static partial class BenchmarkLabels
{
    private static readonly WordList Benchmarks = new(
        """
        estimate estimated_cost estimated_value estimated_price estimated_amount budget_amount budget_price
        approved_budget approved_budget_for_the_contract ceiling_price price_ceiling reserve_price reference_price
        target_price maximum_price starting_price igce
        kostenschätzung kostenberechnung kostenvoranschlag kostenanschlag schätzung schätzwert schätzkosten schätzpreis
        auftragswert geschätzter_auftragswert estimation montant_estimé prix_plafond estimación presupuesto
        valor_estimado valor_referencial precio_de_referencia precio_base orçamento orçamento_estimado preço_base
        valor_de_referência preço_de_referência base_d_asta importo_a_base_d_asta importo_a_base_di_gara base_di_gara
        raming directieraming kostenraming kosztorys kosztorys_inwestorski wartość_szacunkowa předpokládaná_hodnota
        kustannusarvio becsült_érték yaklaşık_maliyet нмцк нмц начальная_цена начальная_цена_контракта
        очікувана_вартість hps harga_perkiraan_sendiri pagu giá_gói_thầu giá_dự_toán ราคากลาง
        予定価格 予定価 予定金額 最低制限価格 調査基準価格 低入札調査基準価格 失格基準価格 入札書比較価格 設計金額 設計価格 予算額 落札価格
        招标控制价 控制价 最高限价 最高投标限价 标底 标底价 预算 预算金额 预算价 采购预算 评标基准价 基准价 拦标价 底價 預算金額
        예정가격 예정가 기초금액 추정가격 추정금액
        """
    );

    // A firm may be called so too.
    private static readonly WordList Lookalikes = new(
        "budget ceiling reserve average median durchschnitt mittelwert moyenne promedio média media gemiddelde 平均 평균"
    );

    public static TotalLabel KindOf(string name)
    {
        var bare = Phrases.WithoutBrackets(Phrases.WithoutLetterSpacing(name));
        var words = string.Join(' ', Phrases.Words(bare));
        if (Benchmarks.Contains(words) || Phrase().IsMatch(name) || Phrase().IsMatch(bare))
        {
            return TotalLabel.Benchmark;
        }

        return Lookalikes.Contains(words) || EndsInEstimate().IsMatch(words) ? TotalLabel.Word : TotalLabel.None;
    }

    [GeneratedRegex(
        """
            \A \W* (
              ( ( engineer|eng|engr|architect|owner|city|county|agency|staff|consultant|budget|cost|official|government
                | independent|internal|our|own|buyer|client|employer|department|project|pre-?tender|pre-?bid|qs )
                \.? ['’]? s? ['’]? \s+ )+ ( estimate | est\b | opinion\ of ) .*
              | (average|mean|median|low|lowest|high|highest) \s+ (of\ )? (all\ )? (bids?|prices?|offers?)
              | estimation\ (du|de) .* | presupuesto\ (oficial|base) .* | kostenschätzung\ .*
            ) \W* \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Phrase();

    [GeneratedRegex(@" estimate\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex EndsInEstimate();
}
