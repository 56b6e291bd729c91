-- Student's t at 97.5%, for a 95% interval. From 5 degrees of freedom, Fisher's expansion is right to four figures.
create macro _student_t(freedom) as
case freedom
    when 1 then 12.706205
    when 2 then 4.302653
    when 3 then 3.182446
    when 4 then 2.776445
    else
        1.959964 + 2.372271 / freedom + 2.822499 / power(freedom, 2)
        + 2.555850 / power(freedom, 3) + 1.589534 / power(freedom, 4)
end
